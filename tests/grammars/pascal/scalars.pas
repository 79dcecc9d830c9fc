program scalars(input, output);
const limit = 5; low = -limit; half = limit / 2; letter = 'q'; greeting = 'it''s {not} a \ comment; ';
      size = limit * 2 - 1;
type colour = (red, green, blue); digit = 0..9; small = 'a'..'e'; one = (only);
var i, j, zero: integer; x: real; c: char; b: Boolean; hue: colour; d: digit; s: small;
function noisy(answer: Boolean): Boolean;
begin write('!'); noisy := answer end;
begin
  writeln(greeting, low:3, half:6:2, letter:2, size:1, zero:2, maxint:11, ord(only):2);
  for i := -7 to 7 do write(i div 3:3, i mod 3:2); writeln(-7 mod 2:3);
  i := 7; x := i; x := x / 2 + i * 1.5 - 1 / 4;
  writeln(x:8:3, x:12, -x:1, x, trunc(-x):4, round(x):3, round(-2.5):3, i / 8:6:2, 2 * -3:3);
  writeln(abs(-i):2, abs(-x):7:2, sqr(i):3, sqr(x):8:2, sqrt(i):7:4, sin(x):7:3, cos(x):7:3);
  writeln(arctan(1) * 4:8:5, exp(1):8:5, ln(x):7:3, odd(i):5, odd(-4):6, odd(-3):5, i < x:5, x = i:6);
  for hue := blue downto red do write(ord(hue):1); writeln(ord(succ(red)):2, ord(pred(blue)):2);
  for c := 'x' to 'z' do write(c, succ(c), pred(c)); for b := false to true do write(b:6); writeln;
  for i := maxint - 1 to maxint do write(i:11); for i := 2 to 1 do write('never');
  j := 3; for i := 1 to j do j := j + 1; writeln(j:2);
  d := 9; s := 'c'; writeln(d + 1:2, s:2, chr(ord(s) + d):2, s < letter:5, false < true:5);
  b := noisy(false) and noisy(true); b := noisy(true) or noisy(true) and not b; writeln(b:5);
  for i := -1 to 6 do
    case i * i of
      0, 1: write('a');
      4..9: begin write('b') end;
      25, 100000: write('c');
      1000..90000: write('d');
    end;
  case s of 'a': write('A') else write('other') end;
  case i > 0 of true: writeln('yes'); false: writeln('no') end;
  i := 0; repeat i := i + 2; if i > 2 then if i > 4 then write('x') else write('y') until i >= 6;
  while i > 0 do i := i - 4; writeln(i:3)
end.
