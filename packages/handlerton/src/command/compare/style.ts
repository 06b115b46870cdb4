import { html, type Markup } from './markup.ts';

export const STYLE: Markup = html`
:root { color-scheme: light dark; --paper: #fff; --ink: #1c2128; --faint: #636c76; --rule: #d8dee4; --marked: #fff8e1; --red: #c62828 }
@media (prefers-color-scheme: dark) {
  :root { --paper: #14181d; --ink: #e3e8ee; --faint: #97a1ad; --rule: #333b45; --marked: #2d2814; --red: #ef6a6a }
}
body { margin: 24px auto; padding: 0 24px; max-width: 1400px; font: 14px/1.45 system-ui, sans-serif; background: var(--paper); color: var(--ink) }
h1 { margin: 0; font-size: 24px }
h2 { margin: 0; font-size: 18px; overflow-wrap: anywhere }
section { margin-top: 28px; overflow-x: auto }
p { margin: 6px 0 }
ol a { color: inherit }
code, pre, .index { font: 12px/1.5 ui-monospace, monospace }
code, pre { margin: 0; white-space: pre-wrap; overflow-wrap: anywhere }
summary { margin-top: 10px; font-weight: 600; cursor: pointer }
.note { color: var(--faint); font-size: 13px }
.sides { width: 100%; table-layout: fixed; border-collapse: collapse }
.sides > * > tr > * { padding: 5px 10px; border-bottom: 1px solid var(--rule); text-align: left; vertical-align: top }
.sides > thead th { border-bottom: 2px solid var(--ink) }
.differs { background: var(--marked) }
tr:target { outline: 2px solid var(--faint) }
.verdict, .waited { font-weight: 700; font-size: 12px }
.error { color: var(--red) }
.who { padding: 1px 6px; border-radius: 4px; background: var(--tint); color: #fff; font-size: 11px; font-weight: 700; white-space: nowrap }
.timeline { display: grid; gap: 4px 2px; align-items: center; padding: 4px 0; overflow-x: auto; font-size: 11px }
.timeline b { padding-right: 6px }
.lane { height: 1px; background: var(--rule) }
.mark { z-index: 1; justify-self: start; min-width: 16px; padding: 0 1px; border: 1px solid var(--tint); border-radius: 4px; background: var(--tint); color: #fff; text-align: center; text-decoration: none }
.mark.held { background: var(--paper); color: var(--ink) }
.mark.failed { background: #c62828; border-color: #c62828 }
.wait { z-index: 1; height: 12px }
.wait, .lock.awaited { background: repeating-linear-gradient(135deg, color-mix(in srgb, var(--tint) 55%, transparent) 0 3px, transparent 3px 6px) }
.index { margin-top: 4px; overflow-x: auto; font-size: 11px }
.index table { border-spacing: 0 2px; text-align: center; white-space: nowrap }
.index caption { text-align: left; color: var(--faint) }
.index th { padding-right: 6px; text-align: left }
.gap { min-width: 13px }
.key { max-width: 14em; padding: 0 4px; border: 1px solid var(--faint); border-radius: 3px; background: var(--paper); overflow: hidden; text-overflow: ellipsis }
.deleted { text-decoration: line-through; color: var(--faint) }
.lock { background: var(--tint); color: #fff; font-weight: 700 }
.lock.awaited { color: var(--ink) }
.charts { display: grid; grid-template-columns: repeat(auto-fill, minmax(330px, 1fr)); gap: 12px 36px; margin: 14px 0 }
.plans { grid-template-columns: repeat(auto-fit, minmax(420px, 1fr)); margin-top: 0 }
figure { margin: 0 }
figcaption { font-weight: 600; font-size: 13px }
.bars { display: grid; grid-template-columns: auto 1fr auto; gap: 2px 10px; align-items: center; font-size: 12px }
.bars i { display: block; height: 10px; min-width: 1px; border-radius: 2px; background: #5b7fa6 }
.bars > :nth-child(3n) { text-align: right; font-variant-numeric: tabular-nums }
`;
