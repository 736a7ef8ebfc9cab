// Is the point (x, y) within 13 units of the origin?
module in_range (input [3:0] x, input [3:0] y, output near);
  assign near = x * x + y * y < 170;
endmodule
