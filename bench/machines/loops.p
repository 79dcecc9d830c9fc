; Fills an array of 1,000 and mixes it into a checksum, as many times as the input says.
; The variables are rounds (5), i (6), sum (7) and the array (8).
ssp 1008
in i
str i 0 5
ldc i 0
str i 0 7
round:
ldc i 0
lod i 0 5
les i
fjp done
ldc i 0
str i 0 6
element:
lod i 0 6
ldc i 1000
les i
fjp next
lda 0 8
lod i 0 6
chk 0 999
ixa 1
lod i 0 6
lod i 0 5
mul i
sto i
lda 0 7
lda 0 7
ind i
ldc i 31
mul i
lda 0 8
lod i 0 6
chk 0 999
ixa 1
ind i
add i
sto i
lod i 0 6
inc i 1
str i 0 6
ujp element
next:
lod i 0 5
ldc i 1
sub i
str i 0 5
ujp round
done:
lod i 0 7
out i
hlt
