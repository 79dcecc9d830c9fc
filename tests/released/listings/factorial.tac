read n
product = 1
t1 = 0 < n
if_false t1 goto L1
label L2
t2 = product * n
product = t2
t3 = n - 1
n = t3
t4 = n == 0
if_false t4 goto L2
label L1
write product
halt
