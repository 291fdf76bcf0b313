// Names of the reference's library that ours lacks, by the header that declares them there.
const lacking: Readonly<Record<string, string>> = {
  'fstream.hfa': 'lock unlock lsout',
  'iostream.hfa': 'readable write_reverse',
  'stdlib.hfa': 'PRNG32 basic_prng rdtsc',
  'heap.hfa': `checkFree checkFreeOn checkFreeOff traceHeap traceHeapOn traceHeapOff traceHeapTerm traceHeapTermOn
    traceHeapTermOff malloc_expansion malloc_mmap_start malloc_stats_clear malloc_stats_fd malloc_unfreed`,
  'array.hfa': 'zarray',
  'maybe.hfa': 'maybe_none maybe_value',
  'result.hfa': 'result_error result_value',
  'vector.hfa': 'allocator_c heap_allocator realloc_storage',
  'memory.hfa': 'counter_data',
  'list.hfa': 'EMBEDDED_VIA P9_EMBEDDED_FWD_INFUNC',
  'bits/collection.hfa': 'Curr getNext getBack',
};

export function explainLackingName(name: string): string | undefined {
  const header = Object.keys(lacking).find((each) => lacking[each].split(/\s+/).includes(name));
  return header && `'${name}' is part of the reference library's <${header}>, and is not supported yet`;
}
