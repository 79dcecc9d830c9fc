# What every program in LLVM's IR ends with: its start, input and output, and the run-time checks.

LLVM_LIBRARY = r"""
define i32 @main() {
  call i32 @fn_main()
  ret i32 0
}

declare i32 @scanf(i8*, ...)
declare i32 @printf(i8*, ...)
declare i32 @dprintf(i32, i8*, ...)
declare i32 @fflush(i8*)
declare void @exit(i32)

@in = private constant [7 x i8] c"%lld%c\00"
@out = private constant [4 x i8] c"%d\0A\00"
@no_integer = private constant [31 x i8] c"the input has no integer here\0A\00"
@negative = private constant [36 x i8] c"line %d: the subscript is negative\0A\00"
@by_zero = private constant [27 x i8] c"line %d: division by zero\0A\00"

define i32 @input() {
  %number = alloca i64
  %next = alloca i8
  store i8 32, i8* %next
  %count = call i32 (i8*, ...) @scanf(i8* bitcast ([7 x i8]* @in to i8*), i64* %number, i8* %next)
  %is_read = icmp sgt i32 %count, 0
  %after = load i8, i8* %next
  %is_whole = icmp ule i8 %after, 32
  %is_good = and i1 %is_read, %is_whole
  br i1 %is_good, label %good, label %bad
good:
  %long = load i64, i64* %number
  %value = trunc i64 %long to i32
  ret i32 %value
bad:
  call void @fault(i8* bitcast ([31 x i8]* @no_integer to i8*), i32 0)
  unreachable
}

define i32 @output(i32 %value) {
  call i32 (i8*, ...) @printf(i8* bitcast ([4 x i8]* @out to i8*), i32 %value)
  ret i32 0
}

define void @check_subscript(i32 %index, i32 %line) {
  %is_good = icmp sge i32 %index, 0
  br i1 %is_good, label %good, label %bad
good:
  ret void
bad:
  call void @fault(i8* bitcast ([36 x i8]* @negative to i8*), i32 %line)
  unreachable
}

; In 64 bits, so that the lowest integer over -1 wraps rather than traps.
define i32 @divide(i32 %left, i32 %right, i32 %line) {
  %is_good = icmp ne i32 %right, 0
  br i1 %is_good, label %good, label %bad
good:
  %dividend = sext i32 %left to i64
  %divisor = sext i32 %right to i64
  %long = sdiv i64 %dividend, %divisor
  %quotient = trunc i64 %long to i32
  ret i32 %quotient
bad:
  call void @fault(i8* bitcast ([27 x i8]* @by_zero to i8*), i32 %line)
  unreachable
}

define void @fault(i8* %message, i32 %line) {
  call i32 @fflush(i8* null)
  call i32 (i32, i8*, ...) @dprintf(i32 2, i8* %message, i32 %line)
  call void @exit(i32 3)
  unreachable
}
"""
