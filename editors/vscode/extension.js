// Starts `aut lsp`, and starts it again when its settings change.
const { execFile } = require("node:child_process");
const { promisify } = require("node:util");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

async function stop() {
  const old = client;
  client = undefined;
  if (old?.isRunning()) await old.stop();
}

async function restart() {
  await stop();
  const settings = vscode.workspace.getConfiguration("aut");
  const server = { command: settings.get("path"), args: ["lsp", ...settings.get("arguments")] };
  // The client's own message does not say that the program is missing.
  try {
    await promisify(execFile)(server.command, ["lsp", "--help"]);
  } catch {
    const advice = "Install aut, or give its place in the setting aut.path.";
    return void vscode.window.showErrorMessage(`Cannot run "${server.command} lsp". ${advice}`);
  }
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "aut" }));
  client = new LanguageClient("aut", "aut", server, { documentSelector });
  await client.start();
}

exports.activate = (context) => {
  context.subscriptions.push(
    vscode.commands.registerCommand("aut.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("aut") && restart()),
  );
  return restart();
};

exports.deactivate = stop;
