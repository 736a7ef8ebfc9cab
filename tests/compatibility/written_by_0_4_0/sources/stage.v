module stage #(parameter N = 3) (input clk, en, input [N-1:0] a, b, output reg [2*N-1:0] p);
  always @(posedge clk) if (en) p <= a * b;
endmodule
