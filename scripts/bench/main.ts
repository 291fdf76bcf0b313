// Measures the tool against its yardsticks, side by side. docs/performance.md explains each line.
import { availableParallelism, cpus, loadavg } from 'node:os';
import { Command } from 'commander';
import { table } from '../real-projects/tools.js';
import { benchmarks, type Row } from './benchmarks.js';

function cellsOf({ title, ours, yardstick, mostRatio, mostMegabytes }: Row): string[] {
  const ratio = yardstick && ours.seconds / yardstick.measurement.seconds;
  const isMet = (ratio ?? 0) <= (mostRatio ?? Infinity) && ours.peakMegabytes <= (mostMegabytes ?? Infinity);
  const target = mostMegabytes ? `${mostMegabytes} MB` : mostRatio?.toFixed(2);
  return [
    title,
    `${ours.seconds.toFixed(2)} s`,
    `${ours.cpuSeconds.toFixed(2)} s`,
    `${ours.peakMegabytes.toFixed(0)} MB`,
    yardstick ? `${yardstick.name}: ${yardstick.measurement.seconds.toFixed(2)} s` : '',
    ratio?.toFixed(2) ?? '',
    target ? `${target}, ${isMet ? 'met' : 'missed'}` : '',
  ];
}

const names = Object.keys(benchmarks);
const command = new Command('npm run bench --').argument('[names...]', `of ${names.join(', ')} (default: all)`).parse();
for (const name of command.args) if (!names.includes(name)) command.error(`no benchmark is named ${name}`);

console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}, load ${loadavg()[0]}\n`);
const rows = (command.args.length > 0 ? command.args : names).flatMap((name) => {
  console.error(`Measuring ${name}`);
  try {
    return benchmarks[name]();
  } catch (error) {
    console.error((error as Error).message);
    process.exitCode = 1;
    return [];
  }
});
console.log(table(['Benchmark', 'Time', 'CPU', 'Peak memory', 'Yardstick', 'Ratio', 'Target'], rows.map(cellsOf)));
