; Fibonacci by recursion.
ssp 5
mst 0
in i
cup 1 fibonacci
out i
hlt
fibonacci:
ssp 6
lod i 0 5
ldc i 2
les i
fjp more
lod i 0 5
str i 0 0
retf
more:
mst 1
lod i 0 5
ldc i 1
sub i
cup 1 fibonacci
mst 1
lod i 0 5
ldc i 2
sub i
cup 1 fibonacci
add i
str i 0 0
retf
