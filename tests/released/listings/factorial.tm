  0:     LD  6,0(0)         * the highest address
  1:     ST  0,0(0)         * clear it: variables start at 0
  2:     IN  0,0,0
  3:     ST  0,0(5)         * read n
  4:    LDC  0,1(0)
  5:     ST  0,1(5)         * store product
  6:    LDC  0,0(0)
  7:     ST  0,0(6)         * push the left operand
  8:     LD  0,0(5)         * load n
  9:     LD  1,0(6)         * pop the left operand
 10:    JLT  1,2(7)         * compare the signs first
 11:    JLT  0,4(7)
 12:    LDA  7,1(7)
 13:    JGE  0,4(7)
 14:    SUB  0,1,0
 15:    JLT  0,2(7)
 16:    LDC  0,0(0)         * false
 17:    LDA  7,1(7)
 18:    LDC  0,1(0)         * true
 19:    JEQ  0,22(7)        * jump if the test fails
 20:     LD  0,1(5)         * load product
 21:     ST  0,0(6)         * push the left operand
 22:     LD  0,0(5)         * load n
 23:     LD  1,0(6)         * pop the left operand
 24:    MUL  0,1,0
 25:     ST  0,1(5)         * store product
 26:     LD  0,0(5)         * load n
 27:     ST  0,0(6)         * push the left operand
 28:    LDC  0,1(0)
 29:     LD  1,0(6)         * pop the left operand
 30:    SUB  0,1,0
 31:     ST  0,0(5)         * store n
 32:     LD  0,0(5)         * load n
 33:     ST  0,0(6)         * push the left operand
 34:    LDC  0,0(0)
 35:     LD  1,0(6)         * pop the left operand
 36:    SUB  0,1,0
 37:    JEQ  0,2(7)
 38:    LDC  0,0(0)         * false
 39:    LDA  7,1(7)
 40:    LDC  0,1(0)         * true
 41:    JEQ  0,-22(7)       * jump if the test fails
 42:     LD  0,1(5)         * load product
 43:    OUT  0,0,0
 44:   HALT  0,0,0
