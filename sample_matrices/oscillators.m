% Two damped masses joined by a spring. The state is (x1, x2, v1, v2).
A = [ 0    0    1    0
      0    0    0    1
     -3    1   -0.4  0
      0.5 -1.5  0   -0.1];
