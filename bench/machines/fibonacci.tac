; Fibonacci's numbers by recursion: nearly all of the work is calls.
entry fib
par n
if n < 2 goto small
t1 = n - 1
param t1
t2 = call fib,1
t3 = n - 2
param t3
t4 = call fib,1
t5 = t2 + t4
return t5
label small
return n
read k
param k
t1 = call fib,1
write t1
