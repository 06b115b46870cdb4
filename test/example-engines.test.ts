import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { plainRow } from '@handlerton/core';
import { checkEngine } from '@handlerton/core/testing';
import { expect, onTestFinished, test } from 'vitest';
import { arrays } from '../examples/array-engine/engine.js';
import { csvFolder } from '../examples/csv-engine/engine.js';
import { httpTables } from '../examples/http-engine/engine.js';
import { startService } from '../examples/http-engine/service.js';
import { logStructured } from '../examples/log-engine/engine.js';

const objectsOf = (rows, { columns }) => rows.map((row) => plainRow(row, columns));

test('the array engine conforms', async () => {
  const tables = {};
  const fill = (definition, rows) => Object.assign(tables, { [definition.name]: objectsOf(rows, definition) });
  expect((await checkEngine(arrays(tables), { fill })).passed).toContain('values of each type come back as they were');
});

test('the CSV engine conforms', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'handlerton-csv-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  expect((await checkEngine(csvFolder(folder), { steps: 100 })).passed).toContain('random writes agree with a model');
});

test('the HTTP engine conforms', async () => {
  const tables = new Map();
  const service = await startService(tables);
  onTestFinished(service.close);
  const fill = (definition, rows) => tables.set(definition.name, objectsOf(rows, definition));
  const { passed } = await checkEngine(httpTables(service.url), {
    fill,
    kinds: ['integer', 'decimal', 'text', 'datetime'],
  });
  expect(passed).toContain('scans and indexes give the right rows');
});

test('the log-structured engine conforms', async () => {
  expect((await checkEngine(logStructured())).passed).toContain('a power cut loses no more than it may');
});
