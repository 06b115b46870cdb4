import { expect, onTestFinished, test, vi } from 'vitest';
import { Progress } from '../src/command/output/progress.ts';

function writtenDuringLoad(isTTY, milliseconds) {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const written = [];
  const progress = new Progress({ isTTY, write: (text) => written.push(text) }, 8e6);
  progress.statementEnded();
  vi.advanceTimersByTime(milliseconds);
  progress.advance(2e6);
  progress.clear();
  return written;
}

test('only a long load on a terminal shows its progress, and then erases it', () => {
  expect(writtenDuringLoad(true, 3000)).toEqual(['\r\x1b[KLoading: 25%, 2.0 MB, 1 statements, 3 s', '\r\x1b[K']);
  expect(writtenDuringLoad(true, 100)).toEqual([]);
  expect(writtenDuringLoad(false, 3000)).toEqual([]);
});
