// Runs the grammar in the engine that VS Code has.
const assert = require("node:assert");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const wasm = fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"));
const loaded = new textmate.Registry({
  onigLib: oniguruma.loadWASM(wasm.buffer).then(() => oniguruma),
  loadGrammar: async () => require("./syntaxes/aut.tmLanguage.json"),
}).loadGrammar("source.aut");

test("a word is a keyword only where the compiler takes it for one", async () => {
  const grammar = await loaded;
  for (const [line, word, scope] of [
    ["operator счёт[N](x) -> (z) {", "счёт", "entity.name.function"],
    ["state q: bits[4] = 0xF;", "state", "storage.type"],
    ["state q: bits[4] = 0xF;", "0xF", "constant.numeric"],
    ["state = table & net;", "state", "source"],
    ["state = table & net;", "table", "source"],
    ["final state q;", "final", "storage.modifier"],
    ["for i in 0..N {", "in", "keyword.control"],
    ["z = in & тt;", "in", "source"],
    ["z = in & тt;", "t;", "source"],
    ["z = x(t - 1); // if", "t", "variable.language"],
    ["z = x(t - 1); // if", "if", "comment.line.double-slash"],
    ["z = ltl { G a } & F;", "G", "keyword.operator.word"],
    ["z = ltl { G a } & F;", "F", "source"],
    ["z = `if` & Key::a;", "if", "variable.other"],
    ["z = `if` & Key::a;", "Key", "entity.name.type"],
    ['use "a//b.aut";', "b.aut", "string.quoted.double"],
  ]) {
    const token = grammar.tokenizeLine(line).tokens.find((it) => it.endIndex > line.indexOf(word));
    assert.equal(token.scopes.at(-1), `${scope}.aut`, `${word} in ${line}`);
  }
});

test("no example leaves anything open", async () => {
  const [grammar, folder] = [await loaded, path.join(__dirname, "../../examples")];
  const names = fs.readdirSync(folder, { recursive: true }).filter((it) => it.endsWith(".aut"));
  assert.ok(names.length > 30);
  for (const name of names) {
    const lines = fs.readFileSync(path.join(folder, name), "utf8").split("\n");
    assert.equal(lines.reduce((state, line) => grammar.tokenizeLine(line, state).ruleStack, textmate.INITIAL).depth, 1, name);
  }
});
