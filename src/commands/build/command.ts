// `build`: a URL for each record, from a URI template. The kernel's part is assembly/commands/build/build.ts.
import { Expansion, Template, WHOLE_LINE } from '../../../assembly/commands/contract.js';
import { CellFault, NOT_FOUND } from '../../../assembly/contract.js';
import { Reading } from '../../../assembly/formats/contract.js';
import { ItemKind } from '../../../assembly/items/contract.js';
import { createTextCodec } from '../../coding/create-codec.js';
import { converts } from '../../coding/job.js';
import { growthOf, passesOf, storePasses } from '../../coding/passes.js';
import { type Codec, contextWithin, type Plugins } from '../../engine/codec.js';
import { slotIn } from '../../formats/format.js';
import type { CellWarning, PieceWork, Sink } from '../../formats/step.js';
import type { Callback } from '../../kernel/arena.js';
import { fromLatin1, fromUtf8, toLatin1, toUtf8 } from '../../kernel/bytes.js';
import type { Kernel } from '../../kernel/kernel.js';
import { indexOfField, type InputJob } from '../../options/input.js';
import { appendSink, type RowSource } from '../get/append.js';
import { urlCommand } from '../url-command.js';
import { type BuildJob, ENCODING_OPTIONS, fieldOf, readBuildJob, templateFields } from './options.js';
import { expandCompound, type Variable } from './template.js';

const NO_SEGMENT: CellWarning = {
  fault: CellFault.NO_SEGMENT,
  code: 'no-segment',
  unit: 'record',
  reason: () => 'a segment of the path would be empty, . or .., and the URL would lead elsewhere, so none is made',
};

/** Gives the callbacks that encode a variable's value and that expand its lists and maps. */
function callbacksFor(variable: Variable, codec: Codec, { cells, context }: PieceWork): [Callback, Callback] {
  const encode = (text: Uint8Array, cell: number): Uint8Array =>
    codec.code(
      text,
      contextWithin(context, () => cells.start(cells.indexOf(cell))),
    );
  function expand(json: Uint8Array, cell: number): Uint8Array | undefined {
    const text = expandCompound(fromUtf8(json), variable, (value) => fromLatin1(encode(toUtf8(value), cell)));
    if (text !== undefined && variable.prefix > 0)
      context.report(
        'prefix-of-list',
        cells.start(cells.indexOf(cell)),
        `{${variable.name}:${variable.prefix}} takes the start of a string, but the field is an array or an object`,
      );
    return text === undefined ? undefined : toLatin1(text);
  }
  return [encode, expand];
}

function urlRows(job: InputJob & BuildJob, kernel: Kernel, plugins: Plugins): RowSource {
  const { template, codings, records } = job;
  const codecs = codings.map((coding) => createTextCodec(coding, kernel, plugins));
  const isByKernel = !converts(codings[0]);

  function slotOf(variable: Variable, { context }: PieceWork): number {
    const field = fieldOf(variable, records.format);
    if (field === undefined) return records.fields.length > 0 ? WHOLE_LINE : 0;
    return slotIn(context.state.layout, indexOfField(records, field));
  }

  function store(work: PieceWork): number {
    const { cells } = work;
    const passes = codings.map((coding) =>
      isByKernel
        ? storePasses(
            cells,
            passesOf(coding, () => false),
          )
        : 0,
    );
    const expansions = template.variables.map((variable, i) => {
      const { literal, first, joint, name, isNamed, opensExpression, keepsEquals, keepsReserved, prefix } = variable;
      const encoder = cells.addCallbacks(...callbacksFor(variable, codecs[Number(keepsReserved)] as Codec, work));
      const texts = cells.storeSpans([literal, first, joint, isNamed ? name : '']);
      return {
        texts,
        opensExpression,
        keepsEquals,
        prefix,
        segment: job.segments[i] ?? 0,
        slot: slotOf(variable, work),
        pass: passes[Number(keepsReserved)] ?? 0,
        encoder,
        expander: encoder + 1,
      };
    });
    const all = [...expansions, { texts: cells.storeSpans([template.end]), slot: NOT_FOUND }];
    return cells.storeStructs(Template, [
      {
        search: cells.search.at,
        expansions: cells.storeStructs(Expansion, all),
        expansionCount: all.length,
        skipsBlank: !!job.output,
      },
    ]);
  }

  return {
    growth: growthOf(codings[0]),
    reading: Reading.FIRST_ONLY | Reading.READS_ESCAPES | Reading.READS_SCALARS | Reading.READS_COMPOUNDS,
    warnings: [NO_SEGMENT],
    rows(work) {
      const settings = store(work);
      return () => work.cells.run(work.cells.wasm.buildRows, settings);
    },
  };
}

function buildSink(job: InputJob & BuildJob, kernel: Kernel, plugins: Plugins): Sink {
  const source = urlRows(job, kernel, plugins);
  if (!job.output) {
    const records = { ...job.records, fields: job.records.fields.slice(0, 1) };
    return appendSink({ ...job, records, items: [{ kind: ItemKind.URL, label: 'url', name: '' }] }, kernel, source);
  }
  return {
    ...source,
    begin(work) {
      const rows = source.rows(work);
      return () => work.out.append(work.cells.writtenSince(rows()));
    },
  };
}

export const BUILD = /* @__PURE__ */ urlCommand({
  name: 'build',
  options: ['template', 'append', 'formulas', ENCODING_OPTIONS],
  namesFields: templateFields,
  read: readBuildJob,
  pipeline: (job, kernel, plugins) => ({ steps: [], sink: buildSink(job, kernel, plugins) }),
  workload: ({ codings }) => (converts(codings[0]) ? 'strings' : 'cells'),
  aLineFor: ({ output }) => (output ? 'values with text' : undefined),
});

/** As RFC 6570 has it, for `expandTemplate`: any segment may be empty. */
export const EXPAND: typeof BUILD = { ...BUILD, read: (...given) => ({ ...BUILD.read(...given), segments: [] }) };
