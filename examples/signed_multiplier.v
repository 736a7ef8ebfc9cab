// The product of an int8 weight and an int8 activation.
module signed_multiplier(input signed [7:0] w, input signed [7:0] x, output signed [15:0] p);
  assign p = w * x;
endmodule
