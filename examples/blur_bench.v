// Streams picture.hex through the blur, writes each pixel to blurred.txt, and dumps blur.vcd.
module bench;
  parameter SIDE = 128;
  reg [7:0] picture [0:SIDE * SIDE - 1];
  reg clk = 0, rst = 1, valid_in = 0;
  reg [7:0] above = 0, middle = 0, below = 0;
  wire valid;
  wire [7:0] pixel;
  integer k, file;
  blur dut(clk, rst, valid_in, above, middle, below, valid, pixel);
  always #5 clk = ~clk;
  always @(posedge clk) if (valid) $fdisplay(file, "%0d", pixel);
  initial begin
    $readmemh("picture.hex", picture);
    file = $fopen("blurred.txt");
    $dumpfile("blur.vcd");
    $dumpvars(1, dut);
    repeat (5) @(negedge clk);
    rst = 0;
    for (k = SIDE; k < SIDE * (SIDE - 1); k = k + 1) begin
      {valid_in, above, middle, below} = {1'b1, picture[k - SIDE], picture[k], picture[k + SIDE]};
      @(negedge clk);
    end
    valid_in = 0;
    repeat (4) @(negedge clk);
    $finish;
  end
endmodule
