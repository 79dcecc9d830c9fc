; Fills an array with so many scattered numbers, sorts it by insertion, and writes the median.
var a 1000
entry sort
par n
var i j key
i = 1
label outer
if i >= n goto sorted
key = a[i]
j = i
label inner
if j == 0 goto place
t1 = j - 1
t2 = a[t1]
if t2 <= key goto place
a[j] = t2
j = t1
goto inner
label place
a[j] = key
i = i + 1
goto outer
label sorted
return
read count
label fill
t1 = k * 7919
t2 = t1 % 1009
a[k] = t2
k = k + 1
if k < count goto fill
param count
call sort,1
t3 = count / 2
t4 = a[t3]
write t4
