"""Sorts System Exclusive messages by maker and model, and handles the few that stand alone (the manual's section 2)."""

from emu.memory.models import MU2000, NATIVE, NATIVE_MU90, XG
from emu.midi import clock, gm2, gs, modes, parameter_messages, tg300
from emu.midi.diagnostics import Ignored
from emu.midi.frames import YAMAHA
from emu.midi.translation import write_named
from emu.midi.unit import Unit

NON_REAL_TIME, REAL_TIME, ALL_DEVICES = 0x7E, 0x7F, 0x7F
_MASTER_TUNING = bytes.fromhex("27 30 00 00")


def receive(unit: Unit, message: bytes, port: int) -> None:
    if len(message) < 5:
        raise Ignored("SysEx too short to mean anything")
    if message[1] == YAMAHA:
        _yamaha(unit, message)
    elif message[1] in (NON_REAL_TIME, REAL_TIME):
        _universal(unit, message, port)
    elif message[1] == gs.ROLAND:
        gs.receive(unit, message, port)
    else:
        raise Ignored(f"SysEx of another maker ({message[1]:02X})")


def _yamaha(unit: Unit, message: bytes) -> None:
    is_change = message[2] >> 4 == 1
    if message == modes.DOC_ON:
        unit.say("Disk Orchestra On")
        modes.enter_mode(unit, "doc")
    elif unit.model.follows_tempo and message.startswith(clock.TEMPO_CONTROL) and len(message) == 9:
        unit.say(f"Tempo {clock.set_tempo(unit.ram, message):.1f}")
    elif not unit.is_addressed(message[2]):
        raise Ignored("for another device number")
    elif message[3] in (XG, NATIVE, NATIVE_MU90) and message[2] < 0x40:
        parameter_messages.receive(unit, message)
    elif is_change and message[3] == tg300.MODEL_ID:
        tg300.receive(unit, message[4:-1])
    elif is_change and message[3:7] == _MASTER_TUNING and len(message) >= 10:
        cents = ((message[7] & 15) << 4 | message[8] & 15) - 128
        write_named(unit, "system.master_tune", min(max(0x400 + 10 * cents, 0), 0x7FF))
    else:
        raise Ignored("Yamaha SysEx for another instrument")


def _receive_gm_on(unit: Unit, name: str) -> None:
    unit.say(name)
    if unit.mode == "cm":
        raise Ignored(f"{name} is not received in C/M mode")
    if not unit.ram.get(unit.native, "rcv_gm_on"):
        raise Ignored("Rcv GM On is off")


def _universal(unit: Unit, message: bytes, port: int) -> None:
    device, kind = message[2], (message[1], *message[3:5])
    if device != ALL_DEVICES and not unit.is_addressed(device):
        raise Ignored("for another device number")
    if kind == (NON_REAL_TIME, 0x09, 0x01):
        _receive_gm_on(unit, "GM On")
        modes.gm_on(unit)
    elif kind == (NON_REAL_TIME, 0x06, 0x01):
        unit.say("Identity Request")
        if not unit.model.identity:
            raise Ignored(f"the {unit.model.name.upper()} answers no Identity Request")
        number = (unit.device_number or 0) if device == ALL_DEVICES else device
        head = bytes([0xF0, NON_REAL_TIME, number, 0x06, 0x02, YAMAHA])
        unit.replies.append(head + unit.model.identity + b"\xf7")
    elif kind == (REAL_TIME, 0x04, 0x01) and len(message) >= 8:
        write_named(unit, "system.master_volume", message[6])
    elif kind == (NON_REAL_TIME, 0x09, 0x03):
        if not unit.model.gm2:
            raise Ignored(unit.lacks("GM2 mode", MU2000))
        _receive_gm_on(unit, "GM2 On")
        gm2.system_on(unit)
    elif unit.model.gm2 and kind in gm2.MESSAGES:
        (least, handler), data = gm2.MESSAGES[kind], message[5:-1]
        if len(data) < least:
            raise Ignored(f"this GM2 message takes at least {least} bytes of data, not {len(data)}")
        handler(unit, data, port)
    else:
        raise Ignored(f"universal SysEx {message[3:-1][:2].hex(' ').upper()} has no function")
