const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const command = workspace.getConfiguration("eprime").get("server");
  const options = { documentSelector: [{ language: "eprime" }] };
  client = new LanguageClient("eprime", "Essence Prime", { command }, options);
  return client.start();
};

exports.deactivate = () => client?.stop();
