# Reads n, and prints the nth Fibonacci number, by plain recursion.
        .text
fib:    blt   $a0, 2, small
        addiu $sp, $sp, -12
        sw    $ra, 0($sp)
        sw    $s0, 4($sp)
        sw    $s1, 8($sp)
        move  $s0, $a0
        addi  $a0, $s0, -1
        jal   fib
        move  $s1, $v0
        addi  $a0, $s0, -2
        jal   fib
        add   $v0, $v0, $s1
        lw    $ra, 0($sp)
        lw    $s0, 4($sp)
        lw    $s1, 8($sp)
        addiu $sp, $sp, 12
        jr    $ra
small:  move  $v0, $a0
        jr    $ra

main:   li    $v0, 5
        syscall
        move  $a0, $v0
        jal   fib
        move  $a0, $v0
        li    $v0, 1
        syscall
        li    $v0, 10
        syscall
