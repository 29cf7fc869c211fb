import { type Markup, markup } from '../markup.js';

export function styles(): Markup {
  return markup`
:root{--ink:#1c2b33;--soft:#52626b;--line:#d8dee2;--paper:#f4f6f7;--tone:#2367a8;--tint:#e8f0f8}
.good{--tone:#1b7442;--tint:#e4f3ea}.fair{--tone:#8f5700;--tint:#fdf1d8;--fill:#e9a526}.bad{--tone:#b3261e;--tint:#fbe7e5}
*{box-sizing:border-box;print-color-adjust:exact}
body{margin:0;background:var(--paper);color:var(--ink);font:15px/1.45 system-ui,"Segoe UI",Arial,sans-serif}
main{max-width:1120px;margin:auto;padding:24px 16px 48px;overflow-wrap:anywhere}
h1{font-size:26px;margin:0 0 14px}h2{font-size:21px;margin:32px 0 8px}h3{font-size:17px;margin:26px 0 8px}
h4{font-size:15px;margin:0}p{margin:4px 0}a{color:inherit}
.note,small{color:var(--soft);font-size:13px;font-weight:400}.note{margin-bottom:8px}
.verdict{background:var(--tint);border-left:6px solid var(--fill,var(--tone));border-radius:6px;padding:14px 18px}
.verdict b{display:block;color:var(--tone);font-size:21px}
.card{background:#fff;border:1px solid var(--line);border-radius:6px;padding:12px 14px;break-inside:avoid}
.scores,.columns{display:grid;gap:10px;grid-template-columns:repeat(auto-fill,minmax(160px,1fr));margin-top:12px}
.columns{grid-template-columns:repeat(auto-fill,minmax(250px,1fr))}
.scores b{display:block;font-size:24px;color:var(--tone)}.scores small{display:block;margin-top:6px}
.unchecked{--tone:var(--soft);background:none}.unchecked b{font-size:15px;line-height:35px;font-weight:400}
.meter{display:block;height:7px;background:var(--line);border-radius:4px;overflow:hidden}
.meter i{display:block;height:100%;background:var(--fill,var(--tone))}
.outcome{display:flex;height:14px;gap:2px;margin:8px 0}.outcome i,.key i{background:var(--fill,var(--tone));border-radius:3px}
.key{display:inline-block;margin-right:18px}.key i{display:inline-block;width:11px;height:11px;margin-right:6px}
summary{cursor:pointer}.fold>summary{padding:10px 0;color:var(--tone);font-weight:600}
.problem{margin-bottom:6px;padding:9px 14px}.problem[open]>summary{margin-bottom:6px}
.tag{background:var(--tint);color:var(--tone);border-radius:4px;padding:1px 8px;font-size:13px;font-weight:600;white-space:nowrap}
.problem .tag{float:right;margin-left:10px}
table{border-collapse:separate;border-spacing:0;font-size:14px;font-variant-numeric:tabular-nums}
th,td{padding:5px 10px;text-align:left;vertical-align:top;border-top:1px solid var(--line)}
thead th{border-top:0;color:var(--soft);font-size:13px;vertical-align:bottom}
.cases{width:100%;table-layout:fixed}.cases td:nth-child(2){white-space:pre-wrap}.cases th:last-child{width:42%}
.map{overflow:auto;max-height:85vh;padding:0}.map table{width:100%;overflow-wrap:normal}
.map th{position:sticky;background:#fff}.map thead th{top:0;z-index:1;text-align:center}
.map tr>:first-child{left:0;text-align:left;min-width:130px;max-width:40vw;overflow-wrap:anywhere}
.map thead th:first-child{z-index:2}.map td{text-align:center;white-space:nowrap;border-left:1px solid var(--line)}
.map td[class]{background:var(--tint);color:var(--tone);font-weight:600}.map td.good{font-weight:400}
.columns .meter.fair{margin-bottom:10px}
.histogram{display:flex;gap:2px;height:72px;border-bottom:1px solid var(--soft)}
.histogram span{flex:1;display:flex;align-items:flex-end}.histogram i{width:100%;background:var(--tone)}
.ends{display:flex;justify-content:space-between;gap:12px}.ends small{max-width:min-content;min-width:6.6em;overflow-wrap:normal}.ends small+small{text-align:right}
.values{display:grid;grid-template-columns:minmax(0,5fr) 3fr auto;gap:1px 8px;align-items:center;font-size:13px}
.values>:nth-child(3n+1){overflow:hidden;text-overflow:ellipsis;white-space:nowrap}.values>:nth-child(3n){text-align:right}
@media(max-width:600px){h1{font-size:21px}.cases th,.cases td{padding:5px 4px;font-size:13px}}
@media print{.map{max-height:none}}
`;
}
