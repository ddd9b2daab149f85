g3 1 1 0	# problem shop
 5 3 1 1 1	# vars, constraints, objectives, ranges, eqns
 0 0	# nonlinear constraints, objectives
 0 0	# network constraints: nonlinear, linear
 0 0 0	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 1 1 0 0 0	# discrete variables: binary, integer, nonlinear (b,c,o)
 7 5	# nonzeros in Jacobian, gradients
 0 0	# max name lengths: constraints, variables
 0 0 0 0 0	# common exprs: b,c,o,c1,o1
S0 2 sosno
0 1
1 1
S4 1 ref
1 2.5
S0 1 priority
4 7
C0
n0
C1
s2
C2
l0
O0 1
n10
d1
0 0.5
x1
4 1
r
0 1 8.5
1 6
4 0
b
0 0 4
2 0
3
0 0 1
1 3
k4
1
2
3
5
J0 3
0 1
1 1
4 2
J1 2
3 2
4 1
J2 2
2 1
3 -0.5
G0 5
0 3
1 1
2 1
3 1
4 5
