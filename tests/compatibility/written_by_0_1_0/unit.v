module unit(\a[0] , \a[1] , \wire , p, q);
  input \a[0] ;
  input \a[1] ;
  input \wire ;
  output p;
  output q;
  wire p0;
  assign p0 = \a[0]  & \a[1] ;
  wire p1;
  assign p1 = ~\a[0]  & \wire ;
  assign p = p0 | p1;
  assign q = ~(p1);
endmodule
