PROGRAM Routines(input, output);
VAR depth, L1: Integer;
FUNCTION isOdd(n: integer): boolean; FORWARD;
FUNCTION isEven(n: integer): boolean;
BEGIN IF n = 0 THEN IsEven := true ELSE iseven := ISODD(n - 1) END;
FUNCTION isOdd;
BEGIN IF n = 0 THEN isOdd := false ELSE isOdd := isEven(n - 1) END;

PROCEDURE swap(VAR a, b: integer);
  VAR t: integer;
  PROCEDURE finish; BEGIN b := t END;
BEGIN t := a; a := b; finish END;

(* Knuth's man or boy test: each B has to keep the frame that it came from. *)
FUNCTION A(k: integer; FUNCTION x1: integer; FUNCTION x2: integer; FUNCTION x3: integer;
           FUNCTION x4: integer; FUNCTION x5: integer): integer;
  FUNCTION B: integer;
  BEGIN k := k - 1; B := A(k, B, x1, x2, x3, x4) END;
BEGIN IF k <= 0 THEN A := x4 + x5 ELSE A := B END;
FUNCTION plus: integer; BEGIN plus := 1 END;
FUNCTION minus: integer; BEGIN minus := -1 END;
FUNCTION zero: integer; BEGIN zero := 0 END;

FUNCTION outer(n: integer): real;
  PROCEDURE finish; BEGIN outer := n END;
BEGIN finish END;

FUNCTION integral(FUNCTION f(x: real): real; steps: integer): real;
  VAR i: integer; sum: real;
BEGIN sum := 0; FOR i := 1 TO steps DO sum := sum + f(i) / steps; integral := sum END;
FUNCTION cube(x: real): real; BEGIN cube := x * x * x END;

BEGIN
  depth := 1; L1 := 2; swap(depth, L1);
  writeln(isEven(10):5, isOdd(10):6, depth:2, L1:2, outer(3):4:1, integral(cube, 4):7:2);
  writeln(A(10, plus, minus, minus, plus, zero):1)
END.
