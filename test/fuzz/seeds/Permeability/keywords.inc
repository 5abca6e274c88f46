-- Two by two cells
DIMENS
 2 2 1 /
PERMX
 2*1.5, 0, 7 /
ACTNUM
 3*1 0 /
COPY
 'PERMX' 'PERMY' 1 2 4* /
 PERMX PERMZ /
/
MULTIPLY
 PERMZ 0.1 /
/
