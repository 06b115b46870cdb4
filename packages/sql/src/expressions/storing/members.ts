/** Storing in ENUM and SET. A string names members, and a number gives a position or bits. */
import { type DataType, type Integer, type MemberType, toInteger } from '@handlerton/core';
import { collationNamed } from '@handlerton/core/internal';
import { dataTruncated } from '../../errors/storing.ts';
import { decimalReader } from '../conversion/numbers.ts';
import { textReader } from '../conversion/strings.ts';
import { integerOfDigits } from '../numbers/integers.ts';
import { withoutTrailingSpaces } from '../text/code-points.ts';
import { charsetOf } from '../typing/coercibility.ts';
import { isNumeric } from '../typing/types.ts';
import type { Store, Target } from './target.ts';

const DIGITS = /^\s*\+?\d{1,20}\s*$/;

/** Gives a member's position from 1, or 0 if there is none of that name. */
export function memberFinder({ members, collation }: MemberType): (name: string) => number {
  const rules = collationNamed(collation);
  return (name) => {
    const trimmed = withoutTrailingSpaces(name);
    return members.indexOf(trimmed) + 1 || members.findIndex((member) => rules.compare(member, trimmed) === 0) + 1;
  };
}

interface MemberRules {
  ofNumber(number: Integer): Integer;
  ofText(text: string): Integer;
}

function enumRules(type: MemberType, target: Target): MemberRules {
  const find = memberFinder(type);
  const ofNumber = (position: Integer): Integer => {
    if (position >= 1 && position <= type.members.length) return position;
    target.complain(dataTruncated);
    return 0;
  };
  return { ofNumber, ofText: (text) => find(text) || ofNumber(DIGITS.test(text) ? Number(text) : 0) };
}

function setRules(type: MemberType, target: Target): MemberRules {
  const find = memberFinder(type);
  const ofNumber = (number: Integer): Integer => {
    const bits = toInteger(BigInt.asUintN(type.members.length, BigInt(number)));
    if (bits !== number && !(number < 0 && type.members.length === 64)) target.complain(dataTruncated);
    return bits;
  };
  const ofText = (text: string): Integer => {
    if (withoutTrailingSpaces(text) === '') return 0;
    const positions = text.split(',').map(find);
    const bits = positions.reduce((all, position) => (position ? all | (1n << BigInt(position - 1)) : all), 0n);
    const number = bits === 0n && DIGITS.test(text) ? integerOfDigits(text) : undefined;
    if (number !== undefined && number < 2n ** BigInt(type.members.length)) return number;
    if (positions.includes(0)) target.complain(dataTruncated);
    return toInteger(bits);
  };
  return { ofNumber, ofText };
}

export function memberStore(from: DataType, type: MemberType, target: Target): Store {
  if (from.kind === type.kind && from.members.join('\0') === type.members.join('\0')) return (value) => value;
  const { ofNumber, ofText } = (type.kind === 'enum' ? enumRules : setRules)(type, target);
  if (isNumeric(from)) {
    const read = decimalReader(from, target.environment);
    return (value) => ofNumber(read(value).toInteger('down'));
  }
  const read = textReader(from, target.environment, charsetOf(type));
  return (value) => ofText(read(value));
}
