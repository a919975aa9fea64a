// Loads the kit. Building src/ResearchKit.Cli, or "researchkit new", puts these libraries in lib/.
#r "lib/ClosedXML.dll"
#r "lib/ClosedXML.Parser.dll"
#r "lib/CsvHelper.dll"
#r "lib/Deedle.dll"
#r "lib/DocumentFormat.OpenXml.dll"
#r "lib/DocumentFormat.OpenXml.Framework.dll"
#r "lib/DynamicObj.dll"
#r "lib/ExcelNumberFormat.dll"
#r "lib/Fable.Core.dll"
#r "lib/Giraffe.ViewEngine.dll"
#r "lib/MathNet.Numerics.dll"
#r "lib/Plotly.NET.dll"
#r "lib/RBush.dll"
#r "lib/ResearchKit.dll"
#r "lib/ResearchKit.Files.dll"
#r "lib/ResearchKit.Notebooks.dll"
#r "lib/SixLabors.Fonts.dll"

using MathNet.Numerics.Statistics;
using ResearchKit;
using ResearchKit.Files;
using ResearchKit.Notebooks;
using static ResearchKit.Distribution;
using static ResearchKit.Notebooks.Kit;

Kit.Setup();
