const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const server = { command: workspace.getConfiguration("runoff").get("path"), args: ["lsp"] };
  client = new LanguageClient("runoff", "Runoff", server, { documentSelector: [{ language: "runoff" }] });
  return client.start();
};

exports.deactivate = () => client?.stop();
