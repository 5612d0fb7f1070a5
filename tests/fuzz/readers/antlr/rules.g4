grammar G;
options { caseInsensitive = true; }
s [int a] : (x=e (';' | EOF))* ('!' .*? ~N)? EOF ;
e : <assoc=right> e '^' e # A | '-' e # B | e '+' e # C | {p()}? N {a();} # D ;
N : D+ ('.' N)? ;
fragment D : '0'..'9' | [\p{Nl}\u00B2] ;
C : '/*' (C | .)*? '*/' -> skip ;
