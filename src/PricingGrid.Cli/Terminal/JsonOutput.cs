using System.Text;
using Google.Protobuf;

namespace PricingGrid.Cli;

/// <summary>An answer as the JSON that the service gives, indented.</summary>
internal static class JsonOutput
{
    private static readonly JsonFormatter Formatter = new(
        JsonFormatter.Settings.Default.WithFormatDefaultValues(true).WithIndentation()
    );

    public static string Format(IMessage answer) => Formatter.Format(answer);

    public static byte[] Bytes(IMessage answer) => Encoding.UTF8.GetBytes($"{Format(answer)}\n");

    public static async Task PrintAsync(IMessage answer, CancellationToken cancellation)
    {
        await using var output = new OutputFile(Files.Standard);
        await output.Stream.WriteAsync(Bytes(answer), cancellation);
        await output.CommitAsync();
    }
}
