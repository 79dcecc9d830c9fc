# Reads n, sorts n pseudo-random words by insertion, and prints them with their mean as a double.
        .data
words:  .space 64000
blank:  .asciiz " "
        .text
main:   li    $v0, 5
        syscall
        sll   $s0, $v0, 2               # the bytes in use
        li    $s1, 0                    # the offset of the next word
        li    $s2, 1                    # the generator's state
next:   mul   $s2, $s2, 1103515245
        addu  $s2, $s2, 12345
        srl   $t0, $s2, 8
        rem   $t0, $t0, 100000
        move  $t1, $s1
shift:  beqz  $t1, place
        lw    $t2, words - 4($t1)
        ble   $t2, $t0, place
        sw    $t2, words($t1)
        sub   $t1, $t1, 4
        j     shift
place:  sw    $t0, words($t1)
        add   $s1, $s1, 4
        blt   $s1, $s0, next

        li    $s1, 0
        li.d  $f12, 0.0
show:   lw    $a0, words($s1)
        mtc1  $a0, $f0
        cvt.d.w $f0, $f0
        add.d $f12, $f12, $f0
        li    $v0, 1
        syscall
        la    $a0, blank
        li    $v0, 4
        syscall
        add   $s1, $s1, 4
        blt   $s1, $s0, show
        srl   $t0, $s0, 2
        mtc1  $t0, $f0
        cvt.d.w $f0, $f0
        div.d $f12, $f12, $f0
        li    $v0, 3
        syscall
        li    $v0, 10
        syscall
