#!/usr/bin/env bash
# Runs every notebook in real Jupyter and compares it with out/, which "reproduce" must have written.
# Then it loads the kit from its NuGet package, and works a notebook in JupyterLab. Needs jupyter (lab and nbconvert) and chromium on PATH.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export DOTNET_INTERACTIVE_CLI_TELEMETRY_OPTOUT=1 PATH=$work/tools:$PATH RESEARCHKIT_JUPYTER=$work
export JUPYTER_DATA_DIR=$work/jupyter JUPYTER_CONFIG_DIR=$work/config
cd "$work"

dotnet tool install Microsoft.dotnet-interactive --version 1.0.712001 --tool-path tools
jupyter kernelspec install "$root/notebooks/kernel" --user --name .net-csharp
dotnet pack -c Release "$root/ResearchKit.sln" -o packages -v quiet
dotnet run -c Release --no-build --project "$root/src/ResearchKit.Cli" -- new kit > /dev/null
jupyter nbconvert --to notebook --execute --output-dir executed kit/notebooks/*.ipynb

mkdir empty
cat > empty/package.ipynb <<JSON
{"nbformat": 4, "nbformat_minor": 4, "metadata": {"kernelspec": {"name": ".net-csharp", "display_name": ".NET (C#)", "language": "C#"}}, "cells": [
 {"cell_type": "code", "metadata": {}, "execution_count": null, "outputs": [], "source": "#i \"nuget: $work/packages\"\n#r \"nuget: ResearchKit.Notebooks\""},
 {"cell_type": "code", "metadata": {}, "execution_count": null, "outputs": [], "source": "new Model((\"a\", Pert(1, 2, 5)), (\"b\", Normal(0, 1))).WithCorrelation(0.5).Simulate(1000, seed: 1)"},
 {"cell_type": "code", "metadata": {}, "execution_count": null, "outputs": [], "source": "ModelFile.Load(\"../kit/model.xlsx\").Correlation.ToFrame()"}]}
JSON
NUGET_PACKAGES=$work/cache jupyter nbconvert --to notebook --execute --inplace empty/package.ipynb
grep -q data-figure empty/package.ipynb
grep -q '>Hardware</td>' empty/package.ipynb
echo "The NuGet package gives tables and plots with no further set-up."

dotnet test -c Release "$root/tests/ResearchKit.BrowserTests" --filter JupyterTests --logger 'console;verbosity=detailed'
