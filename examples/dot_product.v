// A dot product of two pairs of bytes, and a pipeline that accumulates it.
module dot_product(input [7:0] a, b, c, d, input [15:0] offset, output [17:0] y);
  assign y = a * b + c * d + offset;
endmodule

module accumulator(input clock, input [7:0] a, b, c, d, output reg [23:0] total = 0);
  reg [17:0] held = 0;
  wire [17:0] y;
  dot_product product(a, b, c, d, total[23:8], y);
  always @(posedge clock) begin
    held <= y;
    total <= total + held;
  end
endmodule
