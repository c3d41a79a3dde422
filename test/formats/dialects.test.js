// What other programs write, and people type: each construct, and each place where a file could have two readings.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { post, toBytes } from "../support/client.js";
import { assertFile, FILES } from "../support/files.js";
import { local, solved } from "../support/local.js";
import { workshop } from "../support/models.js";
import { assertClose } from "../support/oracle.js";

const SAVED_AS = {
  CRLF: (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
  CR: (text) => Buffer.from(text.replaceAll("\n", "\r")),
  "UTF-8 with a mark": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16": (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  gzip: (text) => gzipSync(text),
};

for (const one of FILES) {
  test(`${one.file}, however it was saved, and through each encoding`, async () => {
    const bytes = readFileSync(one.path);
    const answer = await solved(bytes);
    assertFile(one, answer);
    for (const save of one.file.endsWith(".pb") ? [] : Object.values(SAVED_AS))
      assert.deepEqual({ ...(await solved(save(String(bytes)))), solveInfo: 0 }, { ...answer, solveInfo: 0 });
    for (const Accept of answer.variableValue
      ? ["text/x-mps", "text/x-lp", "application/json", "application/protobuf"]
      : []) {
      const again = await solved((await post(local, "/v1/convert", bytes, { Accept })).raw);
      assertClose(again.objectiveValue, answer.objectiveValue);
      if (Accept.startsWith("text")) assert.equal(again.variableValue.length, answer.variableValue.length);
    }
  });
}

const lp = (objective, rows, rest = "", top = "") =>
  `${top}Maximize\n${objective}\nSubject To\n${rows}\n${rest}\nEnd\n`;
const GUROBI = "\\ Model m\n\\ LP format - for model browsing. Use MPS format to capture full model detail.\n";
const PULP = "\\* m *\\\n";
/** max x + 2 y with x + y ≤ 4 and y ≤ 3, which is 7. */
const mps = ({ top = "", rows = "", columns = "", rhs = "", rest = "" }) =>
  `${top}NAME m\nOBJSENSE MAX\nROWS\n N obj\n L c\n${rows}COLUMNS\n x obj 1 c 1\n y obj 2 c 1\n${columns}RHS\n r c 4\n${rhs}BOUNDS\n UP b y 3\n${rest}ENDATA\n`;

/** Each with its optimum, and its values where the count of variables is the point. */
const READ = {
  "variables on both sides": [lp("x + y", "a: x <= 2 y - 1\n b: 3 + y <= 9\n - x\n c: y <= 2"), 5],
  "an unlabelled row that starts with a sign": [lp("x", "x <= y + 1\n -y >= -2"), 3],
  "a range over lines": [lp("x + y", "1 <= x\n + y <= 5"), 5],
  "a model on one line": ["Maximize 2 a subject to a <= 3 bounds a <= 2\n", 4],
  "no objective": ["Subject To\n x >= 1\nEnd\n", 0],
  "products without brackets": [lp("4 x - x^2 + y * 3", "y <= 1"), 7],
  "brackets without spaces": [lp("4 x -[2x^2+2y*y]/2", "x + y <= 9"), 4],
  "SCIP's square of a name that looks like a product or a difference": [
    lp("+4 2x +2 a-b", "c: + [ +1 2x^2 +1 a-b^2] <= +1", "Binaries\n 2x a-b"),
    4,
    [1, 0],
  ],
  "the same, where only the coefficient settles it": [lp("4 2x - [ 2 2x^2 ] / 2", "1 2x <= 9"), 4, [2]],
  "user cuts": [lp("x", "x <= 4", "User Cuts\n u: x <= 5"), 4],
  "a semi-integer, whose helper doesn't show": [
    lp("- x", "x >= 0.5", "Bounds\n 2.5 <= x <= 9\nGeneral\n x\nSemis\n x"),
    -3,
    [3],
  ],
  "a semi-continuous variable with no upper bound": [
    lp("- x - 3 y", "x + y >= 1", "Bounds\n x >= 5\nSemi-Continuous\n x"),
    -3,
    [0, 1],
  ],
  "PuLP's and Pyomo's SOS": [
    lp("x + 2 y", "x + y <= 9", "Bounds\n x <= 3\n y <= 1\nSOS\nS1:: \n x: 1\n y: 2\n\ns: S2::\n  x:1\n  y:2"),
    3,
  ],
  "Gurobi's functions": [
    lp(
      "m + a + r",
      "x + y <= 5\n x <= 3",
      "Bounds\n y <= 1\n -4 <= z <= 2\nBinaries\n p q r\nGeneral Constraints\n g: m = MAX ( x ,\n y , 2 )\n h: a = ABS ( z )\n i: r = AND(p,q)\n j: p = 1 -> x <= 2.5",
    ),
    7.5,
  ],
  "a comment over lines, and GLPK's constant": [lp("x\n\\* constant term = 5 *\\", "\\* a\nb *\\\n x <= 1"), 6],
  "Gurobi's name with a bare hyphen": [lp("2 new-york + old-york", "new-york + old-york <= 3", "", GUROBI), 6, [3, 0]],
  "a hyphen that a bound settles": [lp("2 new-york + b", "new-york + b <= 3", "Bounds\n new-york <= 1"), 4, [1, 2]],
  "a minus that the objective settles": [lp("x + y", "x-y <= 1\n y <= 2"), 5],
  "a keyword as a row's first word": [
    lp("end + bin", "end + bin <= 4\n bin <= 1\n end - bin <= 0", "Generals\n bin\n end"),
    2,
  ],
  "a variable called inf": [lp("inf + 2 x", "inf + x <= 4\n -inf <= x - inf <= 1", "Bounds\n inf <= 3"), 6.5],
  "a program's file, edited by hand": [lp("obj: 3 x + y", "c: x+y<=4", "", PULP), 12],

  "lp_solve: bounds, ranges and lists": [
    "max: 3x + y + b;\nc: x + y >= 1; c: <= 6;\n2x <= 5; -y >= -3;\nint x; bin b;",
    10,
  ],
  "lp_solve: no colon, one line": ["max 2*x; x <= 4;", 8],
  "lp_solve: an SOS of type 3": ["max: a+b+c+2d; a<=1; b<=1; c<=1; d<=1; sos\ns: a:1,b:2,c:3,d:4 <= 3;", 4],
  "lp_solve: names that it writes but can't read": [
    "/* Objective function */\nmax: +2 3d +x(1,2);\n\nint: +3d +x(1,2) <= 2.5;\n\nint 3d,x(1,2);\n",
    4,
    [2, 0],
  ],

  "MPS: lazy rows and user cuts": [
    mps({ rows: "LAZYCONS\n L 1 l\nUSERCUTS\n L u\n", columns: " y l 1 u 1\n", rhs: " r l 2 u 8\n" }),
    6,
  ],
  "MPS: a column's name left out, and comments": [
    mps({ rows: " L d $ more\n", columns: "              d         1   *why\n", rhs: " r d 1\n" }),
    5,
  ],
  "MPS: SCIP's repeated zeros": [mps({ columns: " y c 0 obj 0\n z c 0 obj 3\n z c 2\n" }), 7.5],
  "MPS: GLPK's constant": [mps({ top: "* Format:     Free MPS\n", rhs: " r obj 10\n" }), 17],
  "MPS: QMATRIX after ENDATA": [`${mps({})}NAME q\nQMATRIX\n y y -1\nENDATA\n`, 4.5],
  "MPS: CPLEX's QSECTION with all of Q": [mps({ rest: "QSECTION obj\n x x -2\n x y -1\n y x -1\n y y -2\n" }), 1],
  "MPS: an SOS between markers": [
    mps({
      columns: " S1 s 'MARKER' 'SOSORG'\n u obj 9 c 4\n v obj 5 c 1\n e 'MARKER' 'SOSEND'\n",
      rest: " UP b u 0.5\n UP b v 1\n",
    }),
    11,
  ],
  "MPS: SOS members with colons": [mps({ rest: "SOS\n S1 SOS s 1\n    s x:1\n    s y:2\n" }), 6],
  "MPS: a semi-integer": [mps({ rest: " LO b x 1.5\n SI b x 9\n" }), 6, [0, 3]],
  "MPS: GENCONS": [mps({ columns: " m obj 1\n", rest: "GENCONS\n MIN g\n    m\n    x\n    y\n    1.5\n" }), 8],

  "protobuf text: lists, angle brackets and number forms": [
    '# comment\nname: "a\\"\\303\\251" \'b\'\nmaximize: True\nvariable < upper_bound: 0x10 objective_coefficient: 1.5f branching_priority: -2 >\nconstraint: { var_index: [0], coefficient: [2]; upper_bound:\n 010 }',
    6,
  ],
};

for (const [name, [text, optimum, values]] of Object.entries(READ)) {
  test(name, async () => {
    const { objectiveValue, variableValue, statusStr } = await solved(text, "?relative_mip_gap=0");
    assertClose(objectiveValue, optimum, 1e-6, statusStr);
    if (values) assert.deepEqual(variableValue.length, values.length);
  });
}

test("two readings, and kinds of model that we don't solve, are refused as what they are, with the line", async () => {
  for (const [text, pattern] of [
    [lp("3 new-york + 5 new-haven", "new-york + new-haven <= 1"), /line 2: "new-york" could be one name/],
    [lp("a + b + a-b", "a + b <= 1", "", GUROBI), /line 4: "a-b" could be one name/],
    [lp("obj: 3x + 4x", "c: 3x <= 1", "", PULP), /"4x" could be one name/],
    [lp("x + y", "x/2 + y <= 1"), /line 4: "x\/2" could be one name/],
    [lp("obj: 3 12 + x", "c: x <= 1", "", PULP), /line 3.*the number "12"/],
    [lp("3(x+y)", "x <= 1"), /line 2.*parentheses/],
    [lp("bin + x", "bin + x <= 1.5", "Generals\nbin\nx"), /line 6: "bin" is a variable/],
    [lp("x", "x <= 9", "Bounds\n x <= 2\n x free"), /line 7.*free/],
    [lp("x", "x >= 1 y >= 2"), /line 4.*two rows/],
    [lp("x * y * z", "x <= 1"), /line 2.*neither linear nor quadratic/],
    [lp("x", "x <= 1", "General Constraints\n g: y = EXP ( x )"), /line 6.*"EXP"/],
    [lp("x", "x <= 1", "PWLObj\n x: (0, 0) (1, 1)"), /line 5.*piecewise/],
    [lp("x", "b = 1 <-> x <= 1"), /line 4.*reverse/],
    [lp("x", "x <= 1", "SOS\n s: S2:: x:1 y:1"), /line 6.*equal weights/],
    ["3x + 2y;\nc: x + y <= 4;", /line 1.*"max:" or "min:"/],
    ["max: 3x;\nc: x <= 4\nd: x >= 1;", /line 3.*";"/],
    ["max: 3x;\nc: 2,5 x <= 4;", /line 2.*decimal comma/],
    ["max: x;\nmin: y;", /line 2.*2 objectives/],
    [mps({ rest: "QUADOBJ\n x y 1\n y x 1\n" }), /both triangles/],
    [mps({ rest: "QMATRIX\n x y 1\n" }), /one triangle/],
    [mps({ rest: "CSECTION k 0 QUAD\n x\n" }), /line 13.*conic/],
    [mps({ rows: " N a 2 1 0 0\n N b 1 1 0 0\n" }), /line 6.*multi-objective model with 2/],
    ["variable {\n lower_bund: 1 }", /line 2.*lower_bound/],
    ["variable {\n lower_bound: 1,5 }", /line 2.*decimal comma/],
    ["variable { name: 'x'\n name: 'y' }", /line 2.*twice/],
    ["variable { lower_bound: 1", /cut off/],
    [
      '{"objective":{"coefficients":[{"name":"y","value":1}]},"variables":[{"name":"x","cat":"Integer"}]}',
      /coefficients\[0\].*"y"/,
    ],
  ]) {
    const { http, answer } = await post(local, "/v1/solve", text);
    assert.deepEqual([http, pattern.test(answer.statusStr)], [400, true], `${text}\n${answer.statusStr}`);
  }
});

test("a bare binary model is solved as its variables call for, whatever the content type", async () => {
  const request = toBytes({ model: workshop().model });
  const bare = request.subarray(request[1] < 128 ? 2 : 3);
  for (const headers of [{}, { "Content-Type": "application/protobuf" }])
    assert.equal((await post(local, "/v1/solve", bare, headers)).answer.objectiveValue, 20);
});

test("the portable form has no sense or constant in MPS, and comes back as the model that it was", async () => {
  const request = workshop();
  request.model.objectiveOffset = 2.5;
  const json = async (body) => (await post(local, "/v1/convert", body, { Accept: "application/json" })).text;
  for (const Accept of ["text/x-mps", "text/x-lp"]) {
    const { text } = await post(local, "/v1/convert?portable=true", request, { Accept });
    assert.doesNotMatch(text, /OBJSENSE|RHS +COST/);
    assert.equal(await json(text), await json(request));
  }
});
