/** The drawings of the page: timelines, locks on an index, and bar charts. */
import type { ComparedStep, LockedPage, LockedRecord, Variant } from '@handlerton/sql/internal';
import { countOf, type Measure, sqlOf } from './digest.ts';
import { html, type Markup } from './markup.ts';

const HUES = [212, 28, 150, 290, 350, 185, 55];
const MOST_PAGES = 4;
const MOST_RECORDS = 14;

type Lock = LockedRecord['locks'][number];

/** The style that gives a connection its colour. */
export function tint(who: string): string {
  return /^[A-Z]$/.test(who) ? `--tint:hsl(${HUES[(who.charCodeAt(0) - 65) % HUES.length]} 65% 44%)` : '--tint:#7a828e';
}

/** A lane for each connection, and a column for each step. A wait stretches to the step that ends it. */
export function timeline(steps: readonly ComparedStep[], variant: number, anchor: string): Markup {
  const lanes = [...new Set(steps.map(({ who }) => who))].sort();
  const columnOf = (number: number | null): number =>
    1 + (number === null ? steps.length : steps.findLastIndex((step) => step.number <= number) + 1);
  const marks = steps.map((step) => {
    const { wait, error, startedAt, endedAt } = step.outcomes[variant];
    const first = columnOf(step.number);
    const last = step.who === 'probe' ? first : columnOf(endedAt);
    const row = lanes.indexOf(step.who) + 1;
    const kind = error ? 'failed' : startedAt !== step.number ? 'held' : '';
    const tail =
      wait && html`<span class="wait" style="${tint(step.who)};grid-area:${row}/${first}/auto/${last + 1}"></span>`;
    return html`${tail}<a class="mark ${kind}" href="#${anchor}-${step.number}" title="${sqlOf(step)}"
      style="${tint(step.who)};grid-area:${row}/${first}">${step.number}</a>`;
  });
  const names = lanes.map(
    (who, place) =>
      html`<b style="grid-area:${place + 1}/1">${who}</b><span class="lane" style="grid-area:${place + 1}/2/auto/-1"></span>`,
  );
  return html`<div class="timeline" style="grid-template-columns:auto repeat(${steps.length},minmax(min-content,1fr))">${names}${marks}</div>`;
}

export function lockDrawings(pages: readonly LockedPage[]): Markup {
  if (pages.length === 0) return html`<p class="note">No row is locked any more.</p>`;
  const rest = pages.length - MOST_PAGES;
  return html`${pages.slice(0, MOST_PAGES).map(lockDrawing)}${rest > 0 && html`<p class="note">… ${countOf(rest, 'more page')}</p>`}`;
}

/** The records in order with a gap before each, and under them a line for what each connection holds or awaits. */
function lockDrawing({ table, index, records: all }: LockedPage): Markup {
  const awaited = all.findIndex(({ locks }) => locks.some(({ waiting }) => waiting));
  const from = Math.max(0, Math.min(awaited - MOST_RECORDS / 2, all.length - MOST_RECORDS));
  const records = all.slice(from, from + MOST_RECORDS);
  const claimOf = ({ who, waiting }: Lock): string => (waiting ? `${who} waits` : who);
  const claims = [...new Set(records.flatMap(({ locks }) => locks.map(claimOf)))].sort();
  const keys = records.map(({ position, key, deleted }, place) => {
    const skips = position > (records[place - 1]?.position ?? 0) + 1;
    return html`<td class="gap">${skips && '…'}</td><td class="key ${deleted && 'deleted'}">${key ?? 'end'}</td>`;
  });
  const lines = claims.map((claim) => {
    const cells = records.map(({ key, locks }) => {
      const own = locks.filter((lock) => claimOf(lock) === claim);
      const onGap = own.filter(({ mode }) => !mode.includes('REC_NOT_GAP'));
      const onRecord = own.filter(({ mode }) => key !== null && !mode.includes(',GAP'));
      return [onGap, onRecord].map(lockCell);
    });
    return html`<tr><th>${claim}</th>${cells}</tr>`;
  });
  const more = from + MOST_RECORDS < all.length && html`<td class="gap">…</td>`;
  return html`<div class="index"><table><caption>${table}, index ${index}</caption><tr><th></th>${keys}${more}</tr>${lines}</table></div>`;
}

function lockCell(locks: readonly Lock[]): Markup {
  if (locks.length === 0) return html`<td></td>`;
  const [{ who, waiting }] = locks;
  const held = locks.filter(({ mode }) => !mode.includes('INSERT_INTENTION'));
  const letter = held.length === 0 ? '+' : held.some(({ mode }) => mode.startsWith('X')) ? 'X' : 'S';
  const modes = locks.map(({ mode }) => mode).join(' and ');
  return html`<td class="lock ${waiting && 'awaited'}" style="${tint(who)}" title="${modes}">${letter}</td>`;
}

export function barChart({ name, values, texts }: Measure, variants: readonly Variant[]): Markup {
  const most = Math.max(...values) || 1;
  const bars = variants.map(
    ({ label }, place) =>
      html`<span>${label}</span><span><i style="width:${((100 * values[place]) / most).toFixed(1)}%"></i></span><span>${texts[place]}</span>`,
  );
  return html`<figure><figcaption>${name}</figcaption><div class="bars">${bars}</div></figure>`;
}
