{ P-machine, book dialect }
ssp 5
ujp L1
fact:
ssp 6
sep 9
lda 0 5
ind i
ldc i 0
equ i
fjp L2
lda 0 0
ldc i 1
sto i
ujp L3
L2:
lda 0 0
lda 0 5
ind i
mst 1
lda 0 5
ind i
ldc i 1
sub i
cup 1 fact
mul i
sto i
L3:
retf
L1:
ldc i 0
ssp 6
sep 6
ldc a 5
in i
sto i
mst 0
ldc a 5
ind i
cup 1 fact
ldc i 1
wrw i
wrl
stp
