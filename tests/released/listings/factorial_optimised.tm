  0:     LD  4,0(5)         * the highest address
  1:     ST  5,0(5)         * clear it: variables start at 0
* read n
  2:     IN  0,0,0
  3:     ST  0,0(5)
* product = 1
  4:    LDC  0,1(0)
  5:     ST  0,1(5)
* if 0 >= n goto L1
  6:    LDC  0,0(0)
  7:     LD  1,0(5)
  8:    JLT  0,2(7)
  9:    JLT  1,15(7)
 10:    LDA  7,1(7)
 11:    JGE  1,2(7)
 12:    SUB  0,0,1
 13:    JGE  0,11(7)
* L2.:
* product = product * n
 14:     LD  0,1(5)
 15:     LD  1,0(5)
 16:    MUL  0,0,1
 17:     ST  0,1(5)
* n = n - 1
 18:     LD  0,0(5)
 19:    LDC  1,1(0)
 20:    SUB  0,0,1
 21:     ST  0,0(5)
* if n != 0 goto L2
 22:     LD  0,0(5)
 23:    LDC  1,0(0)
 24:    JNE  0,-11(7)
* L1.:
* write product
 25:     LD  0,1(5)
 26:    OUT  0,0,0
* halt
 27:   HALT  0,0,0
