%tokens A
%token <int B
%%
s : A missing { if (x) { "}" }
