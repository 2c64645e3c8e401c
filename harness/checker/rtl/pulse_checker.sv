// Checks one stepper motor's STEP, DIR and ENABLE against its driver's timing.
//
// It is clocked by changes, not by time: a sample holds the levels after a change and a timestamp.
// On an FPGA, an edge detector and a free-running counter make the samples and LANES is 1. In the
// program a clock costs more than a sample, so each clock takes a burst of them, oldest first.
//
//   sample[63:4] time, in ticks     sample[2] the driver is enabled
//   sample[3]    settle (below)     sample[1] DIR means negative      sample[0] STEP is high
//
// A settling sample only gives levels: nothing is measured across it. So does the first after reset.
module pulse_checker #(
    parameter int LANES = 1
) (
    input logic clock,
    input logic reset,

    input logic [LANES*64-1:0] samples,
    input logic [7:0] sample_count,

    // A time equal to its limit passes, so a limit of 0 never fires.
    input logic        rising_edge_steps,
    input logic [59:0] high_limit,
    input logic [59:0] low_limit,
    input logic [59:0] dir_setup_limit,
    input logic [59:0] dir_hold_limit,
    input logic [59:0] enable_setup_limit,

    // A disabled driver ignores a pulse, so that counts in `pulses` but not in `position`.
    output logic signed [63:0] position,
    output logic [63:0] pulses,

    // All ones until there was something to measure.
    output logic [59:0] min_high,
    output logic [59:0] min_low,
    output logic [59:0] min_dir_setup,
    output logic [59:0] min_dir_hold,
    output logic [59:0] min_enable_setup,
    output logic [59:0] min_period,

    // A bit, a word or a byte for each rule, in the order of the constants below.
    output logic [5:0] fired,
    output logic [6*64-1:0] counts,
    output logic [6*64-1:0] first_times,
    output logic [6*64-1:0] first_lengths,
    output logic [6*8-1:0] first_lanes
);
  localparam int StepHigh = 0;
  localparam int StepLow = 1;
  localparam int DirSetup = 2;
  localparam int DirHold = 3;
  localparam int EnableSetup = 4;
  localparam int StepWhileDisabled = 5;
  localparam int Rules = 6;

  logic [2:0] levels;
  logic started;
  // When each thing last happened, and whether a time is still to be measured from it.
  logic [59:0] toggled_at, stepped_at, turned_at, enabled_at;
  logic toggled, stepped, holding, turned, woken;

  // Each `n_` variable carries its register from lane to lane.
  always_ff @(posedge clock) begin : burst
    logic [2:0] n_levels;
    logic n_started, n_toggled, n_stepped, n_holding, n_turned, n_woken;
    logic [59:0] n_toggled_at, n_stepped_at, n_turned_at, n_enabled_at;
    logic [59:0] n_min_high, n_min_low, n_min_dir_setup, n_min_dir_hold;
    logic [59:0] n_min_enable_setup, n_min_period;
    logic signed [63:0] n_position;
    logic [63:0] n_pulses;
    logic [Rules-1:0] n_fired;
    logic [Rules*64-1:0] n_counts;

    logic [63:0] sample;
    logic [2:0] changed;
    logic [59:0] now, width, hold, period;
    logic [Rules-1:0] broken;

    n_levels = levels;
    n_started = started;
    n_toggled = toggled;
    n_stepped = stepped;
    n_holding = holding;
    n_turned = turned;
    n_woken = woken;
    n_toggled_at = toggled_at;
    n_stepped_at = stepped_at;
    n_turned_at = turned_at;
    n_enabled_at = enabled_at;
    n_min_high = min_high;
    n_min_low = min_low;
    n_min_dir_setup = min_dir_setup;
    n_min_dir_hold = min_dir_hold;
    n_min_enable_setup = min_enable_setup;
    n_min_period = min_period;
    n_position = position;
    n_pulses = pulses;
    n_fired = fired;
    n_counts = counts;
    // With a value ahead of the loop, Verilator keeps these in registers and not in memory.
    sample = '0;
    changed = '0;
    now = '0;
    width = '0;
    hold = '0;
    period = '0;
    broken = '0;

    for (int lane = 0; lane < LANES; lane++) begin
      sample = samples[lane*64+:64];
      now = sample[63:4];
      changed = sample[2:0] ^ n_levels;
      width = now - n_toggled_at;
      hold = now - n_stepped_at;
      period = hold;
      broken = '0;

      if (lane < 32'(sample_count)) begin
        if (sample[3] || !n_started) begin
          n_started = 1'b1;
          n_toggled = 1'b0;
          n_stepped = 1'b0;
          n_holding = 1'b0;
          n_turned = 1'b0;
          n_woken = 1'b0;
        end else begin
          // DIR and ENABLE come first: one that changes with the step has a setup time of 0.
          if (changed[1]) begin
            if (n_holding) begin
              if (hold < n_min_dir_hold) n_min_dir_hold = hold;
              if (hold < dir_hold_limit) broken[DirHold] = 1'b1;
            end
            n_holding = 1'b0;
            n_turned = 1'b1;
            n_turned_at = now;
          end
          if (changed[2]) begin
            n_woken = sample[2];
            n_enabled_at = now;
          end

          if (changed[0]) begin
            if (n_toggled) begin
              if (sample[0]) begin
                if (width < n_min_low) n_min_low = width;
                if (width < low_limit) broken[StepLow] = 1'b1;
              end else begin
                if (width < n_min_high) n_min_high = width;
                if (width < high_limit) broken[StepHigh] = 1'b1;
              end
            end
            n_toggled = 1'b1;
            n_toggled_at = now;

            if (sample[0] == rising_edge_steps) begin
              n_pulses = n_pulses + 64'd1;
              if (sample[2]) n_position = n_position + (sample[1] ? -64'sd1 : 64'sd1);
              else broken[StepWhileDisabled] = 1'b1;
              if (n_stepped && period < n_min_period) n_min_period = period;
              if (n_turned) begin
                if (now - n_turned_at < n_min_dir_setup) n_min_dir_setup = now - n_turned_at;
                if (now - n_turned_at < dir_setup_limit) broken[DirSetup] = 1'b1;
              end
              if (n_woken) begin
                if (now - n_enabled_at < n_min_enable_setup) n_min_enable_setup = now - n_enabled_at;
                if (now - n_enabled_at < enable_setup_limit) broken[EnableSetup] = 1'b1;
              end
              n_stepped = 1'b1;
              n_stepped_at = now;
              n_holding = 1'b1;
              n_turned = 1'b0;
              n_woken = 1'b0;
            end
          end
        end
        n_levels = sample[2:0];
      end

      if (broken != '0) begin
        for (int rule = 0; rule < Rules; rule++) begin
          if (broken[rule]) n_counts[rule*64+:64] = n_counts[rule*64+:64] + 64'd1;
          if (broken[rule] && !n_fired[rule]) begin
            first_times[rule*64+:64] <= 64'(now);
            first_lanes[rule*8+:8] <= 8'(lane);
            case (rule)
              StepHigh, StepLow: first_lengths[rule*64+:64] <= 64'(width);
              DirSetup: first_lengths[rule*64+:64] <= {4'd0, now - n_turned_at};
              DirHold: first_lengths[rule*64+:64] <= 64'(hold);
              EnableSetup: first_lengths[rule*64+:64] <= {4'd0, now - n_enabled_at};
              default: first_lengths[rule*64+:64] <= '0;
            endcase
          end
        end
        n_fired = n_fired | broken;
      end
    end

    levels <= n_levels;
    started <= n_started;
    toggled <= n_toggled;
    stepped <= n_stepped;
    holding <= n_holding;
    turned <= n_turned;
    woken <= n_woken;
    toggled_at <= n_toggled_at;
    stepped_at <= n_stepped_at;
    turned_at <= n_turned_at;
    enabled_at <= n_enabled_at;
    min_high <= n_min_high;
    min_low <= n_min_low;
    min_dir_setup <= n_min_dir_setup;
    min_dir_hold <= n_min_dir_hold;
    min_enable_setup <= n_min_enable_setup;
    min_period <= n_min_period;
    position <= n_position;
    pulses <= n_pulses;
    fired <= n_fired;
    counts <= n_counts;

    if (reset) begin
      started <= 1'b0;
      min_high <= '1;
      min_low <= '1;
      min_dir_setup <= '1;
      min_dir_hold <= '1;
      min_enable_setup <= '1;
      min_period <= '1;
      position <= '0;
      pulses <= '0;
      fired <= '0;
      counts <= '0;
    end
  end
endmodule
