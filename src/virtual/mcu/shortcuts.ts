import type { CPU } from "avr8js";

const Y = 28;
const Z = 30;
const SP = 93;
const SREG = 95;
const IO = 32;

/**
 * Runs the instruction if it is one of those that make up most of the firmware's time. avr8js finds each at the end of
 * a chain of a hundred tests, and keeps the rest. A test holds every opcode taken here to avr8js's own result.
 */
export function shortcut(cpu: CPU, opcode: number): boolean {
  const { data, dataView } = cpu;
  const register = (opcode >> 4) & 0x1f;
  const upperRegister = register | 16;
  const constant = (opcode & 0x0f) | ((opcode >> 4) & 0xf0);
  switch (opcode >> 12) {
    case 0x0: {
      if (opcode >> 8 !== 1) return false;
      dataView.setUint16((opcode >> 3) & 0x1e, dataView.getUint16((opcode << 1) & 0x1e)); // MOVW
      break;
    }
    case 0x2: {
      if ((opcode & 0x0c00) !== 0x0c00) return false;
      data[register] = dataView.getUint8((opcode & 0x0f) | ((opcode >> 5) & 0x10)); // MOV
      break;
    }
    case 0x4: // SBCI
    case 0x5: // SUBI
      data[upperRegister] = subtract(dataView, dataView.getUint8(upperRegister), constant, opcode < 0x5000);
      break;
    case 0x8: // LDD and STD
    case 0xa: {
      const offset = (opcode & 7) | ((opcode >> 7) & 0x18) | ((opcode >> 8) & 0x20);
      transfer(cpu, dataView.getUint16(opcode & 8 ? Y : Z, true) + offset, register, opcode & 0x200);
      cpu.cycles++;
      break;
    }
    case 0x9: {
      const form = opcode & 0x0e0f;
      const stack = dataView.getUint16(SP, true);
      if (form === 0x20f) {
        data[stack] = dataView.getUint8(register); // PUSH
        dataView.setUint16(SP, stack - 1, true);
      } else if (form === 0x00f) {
        data[register] = dataView.getUint8(stack + 1); // POP
        dataView.setUint16(SP, stack + 1, true);
      } else if (form === 0x000 || form === 0x200) {
        transfer(cpu, cpu.progMem[++cpu.pc] ?? 0, register, form); // LDS and STS
      } else {
        return false;
      }
      cpu.cycles++;
      break;
    }
    case 0xb: // IN and OUT
      transfer(cpu, IO + ((opcode & 0x0f) | ((opcode >> 5) & 0x30)), register, opcode & 0x800);
      break;
    case 0xc: // RJMP
      cpu.pc += (opcode << 20) >> 20;
      cpu.cycles++;
      break;
    case 0xe: // LDI
      data[upperRegister] = constant;
      break;
    case 0xf: {
      if (opcode & 0x800) return false;
      // BRBS and BRBC
      if (((dataView.getUint8(SREG) >> (opcode & 7)) & 1) === ((opcode >> 10) & 1)) break;
      cpu.pc += (opcode << 22) >> 25;
      cpu.cycles++;
      break;
    }
    default:
      return false;
  }
  cpu.pc++;
  cpu.cycles++;
  return true;
}

function transfer(cpu: CPU, address: number, register: number, isStore: number): void {
  if (isStore) cpu.writeData(address, cpu.dataView.getUint8(register));
  else cpu.data[register] = cpu.readData(address);
}

function subtract(memory: DataView, from: number, amount: number, withCarry: boolean): number {
  const flags = memory.getUint8(SREG);
  const result = from - amount - (withCarry ? flags & 1 : 0);
  const borrows = from ^ amount ^ result;
  const negative = (result >> 7) & 1;
  const overflow = (((from ^ amount) & (from ^ result)) >> 7) & 1;
  const zero = (result & 0xff) === 0 && (!withCarry || flags & 2) ? 2 : 0;
  const carries = ((borrows >> 8) & 1) | ((borrows & 0x10) << 1);
  const signs = (negative << 2) | (overflow << 3) | ((negative ^ overflow) << 4);
  memory.setUint8(SREG, (flags & 0xc0) | carries | zero | signs);
  return result;
}
