module scale #(parameter GAIN = 5) (input clk, clear, input signed [3:0] x, output reg signed [6:0] y = 0);
  always @(posedge clk) y <= clear ? 0 : GAIN * x;
endmodule
