lexer grammar L;
tokens { S }
channels { R }
Q : '"' -> more, pushMode(M) ;
B : '<' (B | ~[<>] | '>>')* '>' -> channel(R) ;
mode M;
E : ('"' | EOF) -> type(S), popMode ;
P : . -> more ;
