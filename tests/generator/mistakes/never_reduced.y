%nonassoc '<'
%%
s : e '<' 'z' ;
e : e '<' e | 'n' ;
