using PricingGrid.Core;

namespace PricingGrid.Benchmarks;

/// <summary>A quote and a rate sheet on the command line, each from the start of its process to the end.</summary>
internal static class Start
{
    private const string EmptyProject = """
        <Project Sdk="Microsoft.NET.Sdk.Web">
          <PropertyGroup>
            <TargetFramework>net10.0</TargetFramework>
            <ImplicitUsings>enable</ImplicitUsings>
            <InvariantGlobalization>true</InvariantGlobalization>
          </PropertyGroup>
        </Project>
        """;

    // The leanest of the three builders: no configuration files, logging, routing or HTTPS.
    private const string EmptyProgram = """
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        await using var app = builder.Build();
        await app.StartAsync();
        await app.StopAsync();
        """;

    public static async IAsyncEnumerable<Row> RowsAsync()
    {
        (string tool, string empty) = (await InstalledTool.PathAsync(), await BuildEmptyAsync());
        var basis = new Basis(new Gompertz(modalAge: 90, dispersion: 10), Interest.Force(0.04));
        Price price = Pricer.Price(
            new Annuity(new Life(age: 65), Payments.Monthly) { DeathBenefit = new CashRefund() },
            basis
        );

        async Task QuoteAsync()
        {
            string table = await Shell.RunAsync(tool, "quote", "--age", "65", "--premium", "100000");
            if (
                !table
                    .Split('\n')
                    .Any(line =>
                        line.StartsWith("cash refund", StringComparison.Ordinal)
                        && line.Contains($" {price.IncomeFor(100_000):N2} ")
                    )
            )
                throw new InvalidOperationException($"The command and the library disagree.\n{table}");
        }

        yield return Row.AtMost(
            3,
            "`quote` as an installed tool, against an empty ASP.NET Core program that starts and stops",
            await Turns.TimeAsync(15, QuoteAsync, () => Shell.RunAsync(empty))
        );

        string data = Shell.Folder("sheet-data");
        async Task SheetAsync()
        {
            string sheet = await Shell.RunAsync(tool, "rate-sheet", "--data", data);
            if (!sheet.Contains($" {price.IncomeFor(100_000) / 12:N2} "))
                throw new InvalidOperationException($"The sheet and the library disagree.\n{sheet}");
        }

        yield return Row.AtMost(
            3,
            "the default `rate-sheet` as an installed tool, against `quote`",
            await Turns.TimeAsync(15, SheetAsync, QuoteAsync)
        );
    }

    private static async Task<string> BuildEmptyAsync()
    {
        (string source, string built) = (Shell.Folder("empty-source"), Shell.Folder("empty"));
        await File.WriteAllTextAsync(Path.Combine(source, "empty.csproj"), EmptyProject);
        await File.WriteAllTextAsync(Path.Combine(source, "Program.cs"), EmptyProgram);
        await Shell.RunAsync("dotnet", "publish", source, "--output", built, "--disable-build-servers");
        return Path.Combine(built, "empty");
    }
}
