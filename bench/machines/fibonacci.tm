* Fibonacci by recursion. Register 6 is the stack, 0 the argument and result, 1 the return address.
 0: LD   6,0(0)
 1: IN   0,0,0
 2: LDA  1,1(7)
 3: LDA  7,2(7)
 4: OUT  0,0,0
 5: HALT 0,0,0
* fibonacci:
 6: LDA  2,-2(0)
 7: JLT  2,0(1)
 8: ST   1,0(6)
 9: ST   2,-1(6)
10: LDA  6,-2(6)
11: LDA  0,-1(0)
12: LDA  1,1(7)
13: LDA  7,-8(7)
14: LD   2,1(6)
15: ST   0,1(6)
16: LDA  0,0(2)
17: LDA  1,1(7)
18: LDA  7,-13(7)
19: LD   2,1(6)
20: ADD  0,0,2
21: LDA  6,2(6)
22: LD   7,0(6)
