// Feeds the accumulator small random bytes, and dumps the whole design to accumulator.vcd.
module bench;
  reg clock = 0;
  reg [7:0] a = 0, b = 0, c = 0, d = 0;
  wire [23:0] total;
  accumulator dut(clock, a, b, c, d, total);
  always #5 clock = ~clock;
  always @(posedge clock) {a, b, c, d} <= $random & 32'h3f7f3f7f;
  initial begin
    $dumpfile("accumulator.vcd");
    $dumpvars;
    #40000 $finish;
  end
endmodule
