"""Instruction decoders for RISC-V, from the base encodings, as `.type fr` tables."""

# Name, opcode, funct3, funct7. Other bits are operands.
_BASE = """
lui 0110111 | auipc 0010111 | jal 1101111 | jalr 1100111 000
beq 1100011 000 | bne 1100011 001 | blt 1100011 100 | bge 1100011 101
bltu 1100011 110 | bgeu 1100011 111
lb 0000011 000 | lh 0000011 001 | lw 0000011 010 | lbu 0000011 100 | lhu 0000011 101
sb 0100011 000 | sh 0100011 001 | sw 0100011 010
addi 0010011 000 | slti 0010011 010 | sltiu 0010011 011 | xori 0010011 100
ori 0010011 110 | andi 0010011 111
slli 0010011 001 0000000 | srli 0010011 101 0000000 | srai 0010011 101 0100000
add 0110011 000 0000000 | sub 0110011 000 0100000 | sll 0110011 001 0000000
slt 0110011 010 0000000 | sltu 0110011 011 0000000 | xor 0110011 100 0000000
srl 0110011 101 0000000 | sra 0110011 101 0100000 | or 0110011 110 0000000
and 0110011 111 0000000 | fence 0001111 000
"""
_EXTENSIONS = {
    "m": """
mul 0110011 000 0000001 | mulh 0110011 001 0000001 | mulhsu 0110011 010 0000001
mulhu 0110011 011 0000001 | div 0110011 100 0000001 | divu 0110011 101 0000001
rem 0110011 110 0000001 | remu 0110011 111 0000001
""",
    "z": """
csrrw 1110011 001 | csrrs 1110011 010 | csrrc 1110011 011 | csrrwi 1110011 101
csrrsi 1110011 110 | csrrci 1110011 111 | fencei 0001111 001
ecall 1110011 000 0000000 00000 | ebreak 1110011 000 0000000 00001
mret 1110011 000 0011000 00010 | wfi 1110011 000 0001000 00101
""",
    "w": """
lwu 0000011 110 | ld 0000011 011 | sd 0100011 011 | addiw 0011011 000
slliw 0011011 001 0000000 | srliw 0011011 101 0000000 | sraiw 0011011 101 0100000
addw 0111011 000 0000000 | subw 0111011 000 0100000 | sllw 0111011 001 0000000
srlw 0111011 101 0000000 | sraw 0111011 101 0100000
""",
}
_KINDS = {
    "0110111": "lui",
    "0010111": "auipc",
    "1101111": "jal",
    "1100111": "jalr",
    "1100011": "branch",
    "0000011": "load",
    "0100011": "store",
    "0010011": "immediate",
    "0011011": "immediate",
    "0110011": "register",
    "0111011": "register",
    "0001111": "fence",
    "1110011": "system",
}
_OPERATIONS = ["add", "sub", "sll", "slt", "sltu", "xor", "srl", "sra", "or", "and"]
_FORMATS = {
    "lui": 0,
    "auipc": 0,
    "jal": 1,
    "branch": 2,
    "store": 3,
    "jalr": 4,
    "load": 4,
    "immediate": 4,
}


def _field(value, width, one_hot):
    if value is None:
        return "-" * (width if one_hot else (width - 1).bit_length())
    return f"{1 << value:0{width}b}" if one_hot else f"{value:0{(width - 1).bit_length()}b}"


def _controls(name, opcode, funct3, one_hot):
    kind, stem = _KINDS[opcode], name.removesuffix("w").replace("i", "")
    operation = 0 if kind in ("load", "store", "auipc", "jal", "jalr") else None
    if kind in ("immediate", "register") and stem in _OPERATIONS:
        operation = _OPERATIONS.index(stem)
    elif kind == "branch":
        operation = _OPERATIONS.index({"00": "sub", "10": "slt", "11": "sltu"}[funct3[:2]])
    is_csr, is_memory = name.startswith("csr"), kind in ("load", "store")
    writes = is_csr or kind not in ("branch", "store", "fence", "system")
    is_product = kind == "register" and operation is None
    flags = [
        writes,
        is_csr or kind not in ("lui", "auipc", "jal", "fence", "system"),
        kind in ("register", "branch", "store"),
        *(kind == other for other in ("jal", "jalr", "branch", "load", "store", "fence")),
        *(name == other for other in ("ecall", "ebreak", "mret")),
        is_product and name.startswith("mul"),
        is_product and not name.startswith("mul"),
    ]
    source = {"load": 1, "jal": 2, "jalr": 2, "system": 3}.get(kind, 0)
    fields = [
        (operation, 10),
        (_FORMATS.get(kind), 5),
        (source if writes else None, 4),
        (int(funct3[1:], 2) if is_memory else None, 4),
        (int(funct3[1:], 2) if is_csr else 0, 4),
        (int("u" in name) if kind == "load" or is_product else None, 2),
        (None if operation is None else int(opcode in ("0011011", "0111011")), 2),
    ]
    return "".join(str(int(flag)) for flag in flags) + "".join(_field(*f, one_hot) for f in fields)


def decoder(extensions="", *, one_hot=False):
    """The text of a PLA. `extensions` has m for products, z for system and w for 64 bits."""
    rows, text = [], _BASE + "".join(_EXTENSIONS[letter] for letter in extensions)
    for entry in filter(str.strip, text.replace("\n", "|").split("|")):
        name, opcode, funct3, funct7, source = [*entry.split(), "", "", ""][:5]
        pattern = f"{funct7:-<7}{source:-<5}-----{funct3:-<3}-----{opcode}"
        rows.append(f"{pattern} {_controls(name, opcode, funct3, one_hot)}")
    return "\n".join([".i 32", f".o {len(rows[0]) - 33}", ".type fr", *rows, ".e", ""])


DECODERS = {
    f"rv-i{extensions}{'-one-hot' * one_hot}": decoder(extensions, one_hot=one_hot)
    for extensions in ("", "m", "mz", "mzw")
    for one_hot in (False, True)
}
