// A 3x3 Gaussian blur in three stages. Each cycle it takes one column of its window.
module blur(input clk, rst, valid_in, input [7:0] above, middle, below,
            output valid, output reg [7:0] pixel);
  reg [11:0] right, centre, left;
  reg [15:0] sum;
  reg [2:0] flags;
  always @(posedge clk) begin
    right <= 12'd3 * above + 12'd10 * middle + 12'd3 * below;
    {left, centre} <= {centre, right};
    sum <= 16'd3 * left + 16'd10 * centre + 16'd3 * right;
    pixel <= (sum + 16'd128) >> 8;
    flags <= rst ? 3'd0 : {flags[1:0], valid_in};
  end
  assign valid = flags[2];
endmodule
