// The real programs that migrations are tried on. Their code comes from Debian and never enters this repository.
import { join } from 'node:path';

export interface RealProject {
  readonly name: string;
  /** A source package, or a binary package that holds a source archive. */
  readonly origin: { readonly source: string } | { readonly binary: string };
  /** The folder to take from the archive, below its top folder. */
  readonly folder: string;
  /** A shell script that prepares it, as by making its configured headers. */
  readonly configure?: string;
  /** Globs of the files to keep from it. */
  readonly files: readonly string[];
  readonly flags: readonly string[];
  /** Shell scripts whose output is compared. `$BIN` holds the programs, and `$SOURCES` the original files. */
  readonly checks: readonly string[];
  /** A program that must still link as C when the rest is migrated with `--public`, and the header that it uses. */
  readonly client?: { readonly source: string; readonly header: string };
}

export const luaScripts: string = join(import.meta.dirname, 'lua');

const jsonTests =
  'test1 test_cast test_deep_copy test_json_pointer test_parse test_parse_int64 test_printbuf test_visit'.split(' ');

export const realProjects: readonly RealProject[] = [
  {
    name: 'cjson',
    origin: { source: 'cjson' },
    folder: '.',
    files: ['cJSON.[ch]', 'cJSON_Utils.[ch]', 'test.c'],
    flags: [],
    checks: ['"$BIN/test"'],
    client: { source: 'test.c', header: 'cJSON.h' },
  },
  {
    name: 'bzip2',
    origin: { source: 'bzip2' },
    folder: '.',
    files: [
      '{blocksort,huffman,crctable,randtable,compress,decompress,bzlib,bzip2,bzip2recover}.c',
      '*.h',
      'sample?.ref',
    ],
    flags: ['-D_FILE_OFFSET_BITS=64'],
    checks: [
      'for n in 1 2 3; do "$BIN/bzip2" -$n < "$SOURCES/sample$n.ref" | cksum; done',
      'for n in 1 2 3; do "$BIN/bzip2" < "$SOURCES/sample$n.ref" | "$BIN/bzip2" -ds | cmp - "$SOURCES/sample$n.ref"; done',
      'cat "$SOURCES"/*.ref | "$BIN/bzip2" -1 > all.bz2 && "$BIN/bzip2recover" all.bz2 2> log && cksum rec*',
      'echo damaged | "$BIN/bzip2" -d 2>&1 || echo $?',
    ],
  },
  {
    name: 'zlib',
    origin: { binary: 'gcc-12-source' },
    folder: 'zlib',
    files: ['*.h', '!(example|minigzip).c', 'test/{example,minigzip}.c'],
    flags: ['-I.', '-DHAVE_UNISTD_H'],
    checks: [
      '"$BIN/example"',
      'cat "$SOURCES"/*.c > text && for n in 1 6 9; do "$BIN/minigzip" -$n < text | cksum; done',
      'cat "$SOURCES"/*.c > text && "$BIN/minigzip" < text | "$BIN/minigzip" -d | cmp - text',
    ],
  },
  {
    name: 'lua',
    origin: { source: 'lua5.4' },
    folder: 'src',
    files: ['*.[ch]'],
    flags: ['-DLUA_USE_LINUX'],
    checks: [
      ...['closures', 'coroutines', 'errors', 'varargs', 'strings', 'collector', 'tables'].map(
        (script) => `"$BIN/lua" "$SCRIPTS/${script}.lua"`,
      ),
      '"$BIN/luac" -s -o compiled "$SCRIPTS/tables.lua" && cksum compiled && "$BIN/lua" compiled',
    ],
  },
  {
    name: 'json-c',
    origin: { source: 'json-c' },
    folder: '.',
    configure:
      'cmake -Wno-deprecated -B configured -DBUILD_TESTING=OFF -DDISABLE_EXTRA_LIBS=ON . && cp configured/*.h .',
    files: ['!(libjson).c', '!(apps_config).h', `tests/{${jsonTests.join()}}.c`, 'tests/parse_flags.h'],
    flags: ['-I.', '-D_GNU_SOURCE'],
    checks: jsonTests.map((name) => `_JSON_C_STRERROR_ENABLE=1 "$BIN/${name}" 2> errors; cat errors`),
  },
  {
    name: 'md4c',
    origin: { source: 'md4c' },
    folder: '.',
    configure: 'cp src/*.[ch] md2html/*.[ch] .',
    files: ['*.[ch]', 'test/*.txt'],
    flags: ['-DMD_VERSION_MAJOR=0', '-DMD_VERSION_MINOR=4', '-DMD_VERSION_RELEASE=8'],
    checks: [
      'for text in "$SOURCES"/test/*.txt; do "$BIN/md2html" --full-html "$text"; done',
      // Each example of the specification stands between two fences, and has its result after a dot.
      `awk '/^\`+ example/ { file = "example" ++n; next } /^\\.$/ { close(file); file = "" } file { gsub("→", "\\t"); print > file }' "$SOURCES"/test/*.txt &&
       for text in example*; do "$BIN/md2html" --github --flatex-math --fwiki-links --funderline "$text"; done`,
    ],
  },
];
