// Starts `aut lsp`, and starts it again when its settings change.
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
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "aut" }));
  client = new LanguageClient("aut", "aut", server, { documentSelector });
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(`Cannot start "${server.command} lsp". Install aut, or give its place in the setting aut.path.`);
  }
}

exports.activate = (context) => {
  context.subscriptions.push(
    vscode.commands.registerCommand("aut.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("aut") && restart()),
  );
  return restart();
};

exports.deactivate = stop;
