# bash completion for glasshouse. The options are those that --help lists.
_glasshouse() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
    local command= choices= word

    for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        case $word in console | run | script | ipl) command=${command:-$word} ;; esac
    done
    case $previous in
    --policy) choices="s36 gismo ummps" ;;
    --accel) choices="tcg kvm" ;;
    --cpus) choices="1 2 3 4" ;;
    --as) choices="asm obj mts alg mil sdl s36 rpg ocl" ;;
    --pack | --share | --stats | --trace | --iso) ;;
    *)
        if [[ $current == -* ]]; then
            choices=$("$1" $command --help | grep -o -e '--[a-z-]*' | sort -u)
        elif [[ -z $command ]]; then
            choices="console run script ipl"
        fi
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$current")
}
complete -o default -F _glasshouse glasshouse
