import { speedOf, times } from './ratios.mjs';

const WIDTH = 720;
const LEFT = 120;
const LONGEST_BAR = 520;
const ROW = 22;

/** Draws each result as bars, relative to hand-written fetch, all on one scale. */
export function drawChart(results) {
  const panels = results.map(({ node, rates }) => ({
    node,
    bars: Object.keys(rates)
      .filter((name) => name !== 'twin')
      .map((name) => ({ name, ratio: speedOf('get', rates, name) }))
      .sort((a, b) => b.ratio - a.ratio),
  }));
  const largest = Math.max(...panels.map(({ bars }) => bars[0].ratio));
  const shapes = [];
  let y = 0;
  for (const { node, bars } of panels) {
    y += ROW * 1.5;
    shapes.push(
      `<text x="16" y="${y}" font-weight="bold">${node}: small GETs a second, relative to fetch</text>`,
    );
    for (const { name, ratio } of bars) {
      y += ROW;
      const width = Math.round((ratio / largest) * LONGEST_BAR);
      const fill = name.startsWith('hawser') ? '#0b6bcb' : '#a9b2bc';
      shapes.push(
        `<text x="${LEFT - 8}" y="${y}" text-anchor="end">${name}</text>`,
        `<rect x="${LEFT}" y="${y - 13}" width="${width}" height="17" fill="${fill}"/>`,
        `<text x="${LEFT + width + 6}" y="${y}">${times(ratio)}</text>`,
      );
    }
  }
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${y + ROW}" viewBox="0 0 ${WIDTH} ${y + ROW}" font-family="sans-serif" font-size="13" fill="#1f2328">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...shapes,
    '</svg>\n',
  ].join('\n');
}
