* The shortest useful program for MTS. To see what its macros become:
*     ASM EXAMPLES/s370/hello.asm LIST MAP
HELLO    CSECT
         LR    12,15              GR15 holds the address of the entry
         USING HELLO,12           and GR12 is now the base register
         SPRINT ' HELLO, WORLD'   column 1 is carriage control
         SYSTEM ,                 back to the system, by SVC EXIT
         END   HELLO
