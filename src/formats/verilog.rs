//! A network as one synthesizable Verilog module.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::names::{Namer, WireNames};
use super::put;
use crate::diagnostic::{Code, Diagnostic};
use crate::network::{GateKind, Network};
use crate::ports::{Port, Ports};

/// Those of SystemVerilog (IEEE 1800-2017), which include Verilog's, and a few that tools add.
const KEYWORDS: &str = "accept_on alias always always_comb always_ff always_latch and assert assign \
    assume automatic before begin bind bins binsof bit bool break buf bufif0 bufif1 byte case casex \
    casez cell chandle checker class clocking cmos config const constraint context continue cover \
    covergroup coverpoint cross deassign default defparam design disable dist do edge else end \
    endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface \
    endmodule endpackage endprimitive endprogram endproperty endsequence endspecify endtable endtask \
    enum event eventually expect export extends extern final first_match for force foreach forever \
    fork forkjoin function generate genvar global highz0 highz1 if iff ifnone ignore_bins \
    illegal_bins implements implies import incdir include initial inout input inside instance int \
    integer interconnect interface intersect join join_any join_none large let liblist library local \
    localparam logic longint macromodule matches medium modport module nand negedge nettype new \
    nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed parameter pmos \
    posedge primitive priority program property protected pull0 pull1 pulldown pullup \
    pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime \
    ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always \
    s_eventually s_nexttime s_until s_until_with scalared sequence shortint shortreal showcancelled \
    signed small soft solve specify specparam static string strong strong0 strong1 struct super \
    supply0 supply1 sync_accept_on sync_reject_on table tagged task this throughout time \
    timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union \
    unique unique0 unsigned until until_with untyped use uwire var vectored virtual void wait \
    wait_order wand weak weak0 weak1 while wildcard wire with within wone wor wreal xnor xor";

/// The name itself where Verilog allows that, and otherwise the same name as an escaped identifier.
fn identifier(name: &str) -> String {
    static SET: LazyLock<FxHashSet<&str>> = LazyLock::new(|| KEYWORDS.split(' ').collect());
    let is_plain = name.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'_')
        && !name.starts_with(|it: char| it.is_ascii_digit());
    if is_plain && !SET.contains(name) { name.to_owned() } else { format!("\\{name} ") }
}

fn bit_names(ports: &Ports) -> Vec<String> {
    let name = |port: &Port, bit: usize| match port.is_vector() {
        true => format!("{}[{bit}]", identifier(&port.name)),
        false => identifier(&port.name),
    };
    ports.iter().flat_map(|port| (0..port.width()).map(move |bit| name(port, bit))).collect()
}

/// With `has_memory` the module has a clock and a reset even if no flip-flop is left, so that its
/// ports do not depend on how well it was optimized.
pub(crate) fn write(network: &Network, has_memory: bool, warnings: &mut Vec<Diagnostic>) -> String {
    let interface = &network.interface;
    let mut namer = Namer::avoiding(interface.ports().map(Port::name));
    let mut controls = Vec::new();
    if has_memory || !network.flip_flops.is_empty() {
        for (wanted, role) in [("clk", "clock"), ("rst", "reset")] {
            let name = namer.like(wanted);
            if name != wanted {
                let message = format!(
                    "`{}` has its own port `{wanted}`, so the {role} is named `{name}`",
                    interface.name
                );
                warnings.push(Diagnostic::new(Code::Renamed, message));
            }
            controls.push(name);
        }
    }
    let ports = (bit_names(&interface.inputs), bit_names(&interface.outputs));
    let names = WireNames::new(network, &mut namer, ["1'b0", "1'b1"], ports, identifier);

    let declare = |direction: &str, port: &Port| {
        let range =
            if port.is_vector() { format!("[{}:0] ", port.width() - 1) } else { String::new() };
        format!("    {direction} wire {range}{}", identifier(&port.name))
    };
    let ports: Vec<String> = (controls.iter().map(|name| format!("    input wire {name}")))
        .chain(interface.inputs.iter().map(|port| declare("input", port)))
        .chain(interface.outputs.iter().map(|port| declare("output", port)))
        .collect();
    let mut text = super::letter_codes(interface, "//");
    put!(text, "module {} (\n{}\n);", identifier(&interface.name), ports.join(",\n"));
    for (name, flip_flop) in names.flip_flops.iter().zip(&network.flip_flops) {
        put!(text, "    reg {name} = 1'b{};", u8::from(flip_flop.initial));
    }
    for (index, gate) in network.gates.iter().enumerate() {
        let inputs = names.of_all(&gate.inputs);
        let value = match gate.kind {
            GateKind::Not => format!("~{}", inputs[0]),
            GateKind::And => inputs.join(" & "),
            GateKind::Or => inputs.join(" | "),
            GateKind::Xor => inputs.join(" ^ "),
            GateKind::Nand => format!("~({})", inputs.join(" & ")),
            GateKind::Nor => format!("~({})", inputs.join(" | ")),
        };
        put!(
            text,
            "    {} {} = {value};",
            if names.is_inner[index] { "wire" } else { "assign" },
            names.gates[index]
        );
    }
    for (name, wire) in &names.aliases {
        put!(text, "    assign {name} = {};", names.of(*wire));
    }
    if let ([clock, reset], false) = (&controls[..], network.flip_flops.is_empty()) {
        put!(text, "\n    always @(posedge {clock}) begin\n        if ({reset}) begin");
        for (name, flip_flop) in names.flip_flops.iter().zip(&network.flip_flops) {
            put!(text, "            {name} <= 1'b{};", u8::from(flip_flop.initial));
        }
        put!(text, "        end else begin");
        for (name, flip_flop) in names.flip_flops.iter().zip(&network.flip_flops) {
            put!(text, "            {name} <= {};", names.of(flip_flop.next));
        }
        put!(text, "        end\n    end");
    }
    text + "endmodule\n"
}
