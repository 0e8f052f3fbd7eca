import type { Command } from 'commander';
import { curveParsed } from '../../solver/curve.js';
import { addInventoryOptions } from '../files.js';
import { formatCurve } from '../planning/format-curve.js';
import { addCurveRequestFlags, curveRequestFrom } from '../planning/request-flags.js';
import { addFilesArgument, type FileFlags, solveFiles } from '../planning/solve-files.js';

export function register(program: Command): void {
  const command = program
    .command('curve')
    .description('Show the peak that each budget buys, and the knee. Works offline.');
  addCurveRequestFlags(addFilesArgument(command)).option('--json', 'print the curve as JSON');
  addInventoryOptions(command).action((paths: string[], flags: FileFlags) => {
    const request = curveRequestFrom(flags);
    return solveFiles(paths, flags, (fleet) => curveParsed(fleet, request), formatCurve);
  });
}
