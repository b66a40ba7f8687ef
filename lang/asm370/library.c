/* The macros that every assembly may use: the MTS calls, and the standard linkage. Names with a
 * number sign in them are the library's own. docs/s370-assembler.md says how each is called. */
#include "lang/asm370/library.h"

#include <string.h>

/* clang-format off */
#define MEMBER(name, text) {name, "         MACRO\n" text "         MEND\n"}
#define UNIT_MEMBER(name, way) MEMBER(name, \
    "&NAME    " name " &AREA,&LEN,&MOD,&LNR,&EXIT=\n" \
    "&NAME    MTS#IO " name "," way ",,&AREA,&LEN,&MOD,&LNR,&EXIT\n")

static const struct {
    const char *name, *text;
} members[] = {
    /* Calls a resident routine, with no need of a base register. */
    MEMBER("MTS#CALL",
        "&NAME    MTS#CALL &ROUTINE\n"
        "&NAME    CNOP  2,4\n"
        "         BALR  15,0\n"
        "         B     8(,15)\n"
        "         DC    V(&ROUTINE)\n"
        "         L     15,4(,15)\n"
        "         BALR  14,15\n"),
    /* Sets &MTS#T to an operand's type attribute, or to N if it is a number and not a place. */
    MEMBER("MTS#TYPE",
        "         MTS#TYPE &X\n"
        "         GBLC  &MTS#T\n"
        "&MTS#T   SETC  T'&X\n"
        "         AIF   ('&MTS#T' EQ 'U').NUMBER\n"
        "&I       SETA  0\n"
        ".NEXT    AIF   (&I EQ K'&X).DONE\n"
        "&I       SETA  &I+1\n"
        "&C       SETC  '&X'(&I,1)\n"
        "         AIF   ('&C' NE '-' AND '&C' NE '*' AND '&C' NE '/').NEXT\n"
        ".NUMBER  ANOP\n"
        "&MTS#T   SETC  'N'\n"
        ".DONE    ANOP\n"),
    /* Loads a register from (register), a fullword or a number. */
    MEMBER("MTS#LOAD",
        "&NAME    MTS#LOAD &R,&FROM\n"
        "         AIF   ('&FROM'(1,1) EQ '(').REG\n"
        "         GBLC  &MTS#T\n"
        "         MTS#TYPE &FROM\n"
        "         AIF   ('&MTS#T' EQ 'F' OR '&MTS#T' EQ 'A').WORD\n"
        "         AIF   ('&FROM'(1,1) EQ '=').WORD\n"
        "&NAME    CNOP  2,4\n"
        "         BALR  15,0\n"
        "         B     8(,15)\n"
        "         DC    A(&FROM)\n"
        "         L     &R,4(,15)\n"
        "         MEXIT\n"
        ".REG     ANOP\n"
        "&NAME    LR    &R,&FROM(1)\n"
        "         MEXIT\n"
        ".WORD    ANOP\n"
        "&NAME    L     &R,&FROM\n"),
    /* What the input and output macros share. Whatever is not given a place of its own has one
     * in line, after the list. */
    MEMBER("MTS#IO",
        "&NAME    MTS#IO &ROUTINE,&WAY,&UNIT,&AREA,&LEN,&MOD,&LNR,&EXIT\n"
        "&L       SETC  'IO#&SYSNDX'\n"
        "&SIZE    SETC  '0'\n"
        "&BITS    SETC  '0'\n"
        "&U       SETC  'F''0'''\n"
        "&I       SETA  0\n"
        "&QUOTED  SETB  ('&AREA'(1,1) EQ '''')\n"
        "         AIF   ('&AREA' NE '').BEGIN\n"
        "         MNOTE 8,'&ROUTINE needs a buffer'\n"
        "         MEXIT\n"
        ".BEGIN   ANOP\n"
        "&NAME    DS    0H\n"
        ".* Registers come first, since GR14 is about to be used.\n"
        "         AIF   ('&AREA'(1,1) NE '(').REGLEN\n"
        "         ST    &AREA(1),&L.P\n"
        ".REGLEN  AIF   ('&LEN'(1,1) NE '(' OR '&WAY' EQ 'IN').REGUNIT\n"
        "         STH   &LEN(1),&L.L\n"
        ".REGUNIT AIF   ('&UNIT'(1,1) NE '(').REGLNR\n"
        "         ST    &UNIT(1),&L.U\n"
        ".REGLNR  AIF   ('&LNR'(1,1) NE '(').AREA\n"
        "         ST    &LNR(1),&L.N\n"
        ".AREA    AIF   (&QUOTED OR '&AREA'(1,1) EQ '(').LEN\n"
        "         LA    14,&AREA\n"
        "         ST    14,&L.P\n"
        ".LEN     AIF   ('&LEN'(1,1) EQ '(').MOD\n"
        "         AIF   ('&LEN' EQ '').IMPLIED\n"
        "         AIF   ('&LEN'(1,1) EQ '=' OR '&LEN'(K'&LEN,1) EQ ')').HALF\n"
        "         GBLC  &MTS#T\n"
        "         MTS#TYPE &LEN\n"
        "         AIF   ('&WAY&MTS#T' EQ 'OUTN').NUMBER\n"
        "&B       SETA  ('&MTS#T' EQ 'F')+('&MTS#T' EQ 'A')+(T'&LEN EQ 'N')\n"
        "         AIF   (&B EQ 0).HALF\n"
        "         MNOTE 8,'the length must be a halfword or a (register)'\n"
        "         AGO   .MOD\n"
        ".HALF    LA    14,&LEN\n"
        "         ST    14,&L.P+4\n"
        "         AGO   .MOD\n"
        ".NUMBER  ANOP\n"
        "&SIZE    SETC  '(&LEN)*1'\n"
        "         AGO   .MOD\n"
        ".IMPLIED AIF   ('&WAY' EQ 'IN').MOD\n"
        "&SIZE    SETC  'L''&L.T'\n"
        "         AIF   (&QUOTED).MOD\n"
        "&SIZE    SETC  'L''&AREA'\n"
        "&C       SETA  0\n"
        ".SYMBOL  AIF   (&C EQ K'&AREA).MOD\n"
        "&C       SETA  &C+1\n"
        "&X       SETC  '&AREA'(&C,1)\n"
        "&B       SETA  ('&X' EQ '+')+('&X' EQ '-')+('&X' EQ '(')+('&X' EQ '=')\n"
        "         AIF   (&B EQ 0).SYMBOL\n"
        "         MNOTE 8,'&ROUTINE needs a length for this buffer'\n"
        "&SIZE    SETC  '0'\n"
        ".MOD     AIF   (&I EQ N'&MOD).LNR\n"
        "&I       SETA  &I+1\n"
        "&M       SETC  '&MOD(&I)'\n"
        "         AIF   (T'&MOD(&I) EQ 'F').MODWORD\n"
        "         AIF   ('&M'(1,1) NE '@').MODBITS\n"
        "&B       SETA  ('&M' EQ '@S')+('&M' EQ '@I')*2\n"
        "&B       SETA  &B+('&M' EQ '@NOCC')*X'40'+('&M' EQ '@CC')*X'80'\n"
        "&B       SETA  &B+('&M' EQ '@NOTRIM')*16384+('&M' EQ '@TRIM')*32768\n"
        "&B       SETA  &B+('&M' EQ '@NOIC')*X'40000'+('&M' EQ '@IC')*X'80000'\n"
        "&B       SETA  &B+('&M' EQ '@MAXLEN')*X'8000000'\n"
        "         AIF   (&B NE 0).MODNAME\n"
        "         MNOTE 8,'&M is not a modifier'\n"
        ".MODNAME ANOP\n"
        "&M       SETC  '&B'\n"
        ".MODBITS ANOP\n"
        "&BITS    SETC  '&BITS+&M'\n"
        "         AGO   .MOD\n"
        ".MODWORD LA    14,&M\n"
        "         ST    14,&L.P+8\n"
        ".LNR     AIF   ('&LNR' EQ '' OR '&LNR'(1,1) EQ '(').UNIT\n"
        "         LA    14,&LNR\n"
        "         ST    14,&L.P+12\n"
        ".UNIT    AIF   ('&UNIT' EQ '' OR '&UNIT'(1,1) EQ '(').LIST\n"
        "&U       SETC  'CL8&UNIT'\n"
        "         AIF   ('&UNIT'(1,1) EQ '''').LIST\n"
        "&U       SETC  'A(&UNIT)'\n"
        "         AIF   ('&UNIT'(1,1) EQ '=').UNITAT\n"
        "         AIF   (T'&UNIT EQ 'N' OR T'&UNIT EQ 'U').LIST\n"
        ".UNITAT  ANOP\n"
        "&U       SETC  'F''0'''\n"
        "         LA    14,&UNIT\n"
        "         ST    14,&L.P+16\n"
        ".LIST    CNOP  0,4\n"
        "         BAL   1,&L.C\n"
        "&L.P     DC    A(&L.T,&L.L,&L.M,&L.N)\n"
        "         AIF   ('&UNIT' EQ '').ROUTINE\n"
        "         DC    A(&L.U)\n"
        "&L.U     DC    &U\n"
        ".ROUTINE ANOP\n"
        "&L.V     DC    V(&ROUTINE)\n"
        "&L.M     DC    A(&BITS)\n"
        "&L.N     DC    F'0'\n"
        "&L.L     DC    Y(&SIZE)\n"
        "         AIF   (&QUOTED).TEXT\n"
        "&L.T     DS    0C\n"
        "         AGO   .CALL\n"
        ".TEXT    ANOP\n"
        "&L.T     DC    C&AREA\n"
        ".CALL    ANOP\n"
        "&L.C     L     15,&L.V-&L.P(,1)\n"
        "         BALR  14,15\n"
        "         AIF   ('&LEN'(1,1) NE '(' OR '&WAY' EQ 'OUT').NUMBERD\n"
        "         LH    &LEN(1),&L.L\n"
        ".NUMBERD AIF   ('&LNR'(1,1) NE '(' OR '&WAY' EQ 'OUT').EXIT\n"
        "         L     &LNR(1),&L.N\n"
        ".EXIT    AIF   ('&EXIT' EQ '').DONE\n"
        "         LTR   15,15\n"
        "         BNZ   &EXIT\n"
        ".DONE    ANOP\n"),
    UNIT_MEMBER("SCARDS", "IN"),
    UNIT_MEMBER("GUSER", "IN"),
    UNIT_MEMBER("SPRINT", "OUT"),
    UNIT_MEMBER("SERCOM", "OUT"),
    UNIT_MEMBER("SPUNCH", "OUT"),
    MEMBER("READ",
        "&NAME    READ  &UNIT,&AREA,&LEN,&MOD,&LNR,&EXIT=\n"
        "&NAME    MTS#IO READ,IN,&UNIT,&AREA,&LEN,&MOD,&LNR,&EXIT\n"),
    MEMBER("WRITE",
        "&NAME    WRITE &UNIT,&AREA,&LEN,&MOD,&LNR,&EXIT=\n"
        "&NAME    MTS#IO WRITE,OUT,&UNIT,&AREA,&LEN,&MOD,&LNR,&EXIT\n"),
    MEMBER("GETSPACE",
        "&NAME    GETSPACE &LENGTH,&T=3,&EXIT=\n"
        "&NAME    DS    0H\n"
        "         AIF   ('&LENGTH' EQ '').SWITCH\n"
        "         MTS#LOAD 1,&LENGTH\n"
        ".SWITCH  AIF   ('&EXIT' NE '').MAYFAIL\n"
        "         LA    0,&T\n"
        "         MTS#CALL GETSPACE\n"
        "         MEXIT\n"
        ".MAYFAIL LA    0,(&T)/2*2\n"
        "         MTS#CALL GETSPACE\n"
        "         LTR   15,15\n"
        "         BNZ   &EXIT\n"),
    MEMBER("FREESPAC",
        "&NAME    FREESPAC &ADDRESS,&LNG=0\n"
        "&NAME    DS    0H\n"
        "         MTS#LOAD 0,&LNG\n"
        "         AIF   ('&ADDRESS' EQ '').CALL\n"
        "         MTS#LOAD 1,&ADDRESS\n"
        ".CALL    MTS#CALL FREESPAC\n"),
    MEMBER("GETFD",
        "&NAME    GETFD &FILE,&EXIT=\n"
        "&NAME    DS    0H\n"
        "         AIF   ('&FILE'(1,1) EQ '(').REG\n"
        "         AIF   ('&FILE'(1,1) EQ '''').TEXT\n"
        "         LA    1,&FILE\n"
        "         AGO   .CALL\n"
        ".REG     LR    1,&FILE(1)\n"
        "         AGO   .CALL\n"
        ".TEXT    BAL   1,FD#&SYSNDX\n"
        "         DC    C&FILE,C' '\n"
        "FD#&SYSNDX DS  0H\n"
        ".CALL    MTS#CALL GETFD\n"
        "         AIF   ('&EXIT' EQ '').DONE\n"
        "         LTR   15,15\n"
        "         BNZ   &EXIT\n"
        ".DONE    ANOP\n"),
    MEMBER("FREEFD",
        "&NAME    FREEFD &FDUB\n"
        "&NAME    MTS#LOAD 0,&FDUB\n"
        "         MTS#CALL FREEFD\n"),
    MEMBER("SYSTEM",
        "&NAME    SYSTEM\n"
        "&NAME    MTS#CALL SYSTEM\n"),
    MEMBER("ERROR",
        "&NAME    ERROR\n"
        "&NAME    MTS#CALL ERROR\n"),
    MEMBER("MTS",
        "&NAME    MTS\n"
        "&NAME    MTS#CALL MTS\n"),
    MEMBER("TIME",
        "&NAME    TIME  &FORM\n"
        "         AIF   ('&FORM' NE 'BIN').DEC\n"
        "&NAME    LA    1,1\n"
        "         AGO   .SVC\n"
        ".DEC     ANOP\n"
        "&NAME    LA    1,2\n"
        ".SVC     SVC   11\n"),
    /* Register r has its place at 12+4*((r+2) mod 16) in a save area. */
    MEMBER("SAVE",
        "&NAME    SAVE  &REGS,&T,&ID\n"
        "&NAME    DS    0H\n"
        "         AIF   ('&ID' EQ '').STORE\n"
        "&TEXT    SETC  '&ID'\n"
        "         AIF   ('&ID' NE '*').NAMED\n"
        "&TEXT    SETC  '&NAME'\n"
        "         AIF   ('&NAME' NE '').NAMED\n"
        "&TEXT    SETC  '&SYSECT'\n"
        ".NAMED   AIF   ('&TEXT'(1,1) EQ '''').QUOTED\n"
        "&TEXT    SETC  '''&TEXT'''\n"
        ".QUOTED  B     (L'SV#&SYSNDX+6)/2*2(,15)\n"
        "         DC    AL1(L'SV#&SYSNDX)\n"
        "SV#&SYSNDX DC  C&TEXT\n"
        ".STORE   AIF   ('&T' NE 'T').RANGE\n"
        "         STM   14,15,12(13)\n"
        ".RANGE   ANOP\n"
        "&N       SETA  N'&REGS\n"
        "         STM   &REGS(1),&REGS(&N),20+4*&REGS(1)-&REGS(1)/14*64(13)\n"),
    MEMBER("RETURN",
        "&NAME    RETURN &REGS,&T,&RC=\n"
        "&NAME    DS    0H\n"
        "         AIF   ('&RC'(1,1) NE '(').LOAD\n"
        "         LR    15,&RC(1)\n"
        "         ST    15,16(,13)\n"
        ".LOAD    AIF   ('&REGS' EQ '').FLAG\n"
        "&N       SETA  N'&REGS\n"
        "         LM    &REGS(1),&REGS(&N),20+4*&REGS(1)-&REGS(1)/14*64(13)\n"
        ".FLAG    AIF   ('&T' NE 'T').CODE\n"
        "         MVI   12(13),X'FF'\n"
        ".CODE    AIF   ('&RC' EQ '' OR '&RC'(1,1) EQ '(').GO\n"
        "         LA    15,&RC\n"
        ".GO      BR    14\n"),
    MEMBER("CALL",
        "&NAME    CALL  &ENTRY,&ARGS,&VL,&EXIT=\n"
        "&L       SETC  'CL#&SYSNDX'\n"
        "&I       SETA  0\n"
        "&NAME    DS    0H\n"
        "         AIF   ('&ENTRY'(1,1) NE '(').REGS\n"
        "         LR    15,&ENTRY(1)\n"
        ".REGS    AIF   (&I EQ N'&ARGS).OTHERS\n"
        "&I       SETA  &I+1\n"
        "         AIF   ('&ARGS(&I)'(1,1) NE '(').REGS\n"
        "         ST    &ARGS(&I,1),&L+4*(&I-1)\n"
        "         AGO   .REGS\n"
        ".OTHERS  ANOP\n"
        "&I       SETA  0\n"
        ".* A literal or an explicit address cannot be in an address constant.\n"
        ".NEXT    AIF   (&I EQ N'&ARGS).LIST\n"
        "&I       SETA  &I+1\n"
        "&A       SETC  '&ARGS(&I)'\n"
        "&CON(&I) SETC  '0'\n"
        "         AIF   ('&A' EQ '' OR '&A'(1,1) EQ '(').NEXT\n"
        "         AIF   ('&A'(1,1) EQ '=' OR '&A'(K'&A,1) EQ ')').COMPUTE\n"
        "&CON(&I) SETC  '&A'\n"
        "         AGO   .NEXT\n"
        ".COMPUTE LA    14,&A\n"
        "         ST    14,&L+4*(&I-1)\n"
        "         AGO   .NEXT\n"
        ".LIST    AIF   (&I EQ 0).CALL\n"
        "         AIF   ('&VL' NE 'VL').BRANCH\n"
        "         OI    &L+4*(&I-1),X'80'\n"
        ".BRANCH  CNOP  0,4\n"
        "         LA    1,&L\n"
        "         B     &L+4*&I\n"
        "&L       DS    0F\n"
        "&I       SETA  0\n"
        ".CONS    AIF   (&I EQ N'&ARGS).CALL\n"
        "&I       SETA  &I+1\n"
        "         DC    A(&CON(&I))\n"
        "         AGO   .CONS\n"
        ".CALL    AIF   ('&ENTRY'(1,1) EQ '(').LINK\n"
        "         MTS#CALL &ENTRY\n"
        "         AGO   .EXIT\n"
        ".LINK    BALR  14,15\n"
        ".EXIT    AIF   ('&EXIT' EQ '').DONE\n"
        "         LTR   15,15\n"
        "         BNZ   &EXIT\n"
        ".DONE    ANOP\n"),
    /* With no SA= the save area comes from GETSPACE, so the routine may call itself. */
    MEMBER("ENTER",
        "&NAME    ENTER &BASE,&SA=,&LENGTH=72\n"
        "         GBLB  &MTS#GOT\n"
        "&MTS#GOT SETB  ('&SA' EQ '')\n"
        "&NAME    STM   14,12,12(13)\n"
        "         BALR  &BASE,0\n"
        "         LA    14,6\n"
        "         SR    &BASE,14\n"
        "         USING *-12,&BASE\n"
        "         AIF   (&MTS#GOT).GET\n"
        "         LA    14,&SA\n"
        "         ST    13,4(,14)\n"
        "         ST    14,8(,13)\n"
        "         LR    13,14\n"
        "         MEXIT\n"
        ".GET     GETSPACE &LENGTH\n"
        "         ST    13,4(,1)\n"
        "         ST    1,8(,13)\n"
        "         LR    14,13\n"
        "         LR    13,1\n"
        "         LM    15,1,16(14)\n"),
    MEMBER("EXIT",
        "&NAME    EXIT  &RC\n"
        "         GBLB  &MTS#GOT\n"
        "&NAME    DS    0H\n"
        "         AIF   ('&RC'(1,1) EQ '(').REG\n"
        "         AIF   ('&RC' EQ '').ZERO\n"
        "         LA    15,&RC\n"
        "         AGO   .BACK\n"
        ".ZERO    SR    15,15\n"
        "         AGO   .BACK\n"
        ".REG     LR    15,&RC(1)\n"
        ".BACK    LR    1,13\n"
        "         L     13,4(,13)\n"
        "         ST    15,16(,13)\n"
        "         AIF   (NOT &MTS#GOT).LOAD\n"
        "         SR    0,0\n"
        "         MTS#CALL FREESPAC\n"
        ".LOAD    LM    14,12,12(13)\n"
        "         BR    14\n"),
    MEMBER("REQU",
        "         REQU\n"
        "&R       SETA  0\n"
        ".NEXT    ANOP\n"
        "R&R      EQU   &R\n"
        "&R       SETA  &R+1\n"
        "         AIF   (&R LT 16).NEXT\n"),
    /* For a job in the job list: starts a channel program on a logical device. */
    MEMBER("STARTIO",
        "&NAME    STARTIO &DEVICE,&CCWS\n"
        "&NAME    MTS#LOAD 0,&DEVICE\n"
        "         LA    1,&CCWS\n"
        "         SVC   2\n"),
    /* Waits for its end, and leaves the channel status word in GR0 and GR1. */
    MEMBER("WAITIO",
        "&NAME    WAITIO &DEVICE\n"
        "&NAME    MTS#LOAD 0,&DEVICE\n"
        "         SVC   3\n"),
};
/* clang-format on */

const char *asm370_system_member(const char *name)
{
    for (size_t i = 0; i < sizeof members / sizeof *members; i++)
        if (!strcmp(members[i].name, name))
            return members[i].text;
    return NULL;
}

bool asm370_is_inner_macro(const char *name)
{
    return !strncmp(name, "MTS#", 4);
}
