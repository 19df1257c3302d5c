using System.Text;
using PricingGrid.Formats;

namespace PricingGrid.Cli;

/// <summary>
/// Keeps a file's control characters from the terminal, which would obey them. Once it is installed, all that is written
/// to <see cref="Console"/> is filtered, so no command has to remember to do it.
/// </summary>
internal static class SafeConsole
{
    /// <summary>Standard output with no filter, for the program's own bold type.</summary>
    public static TextWriter RawOut { get; private set; } = Console.Out;

    /// <summary>Standard error with no filter, for the program's own progress bar.</summary>
    public static TextWriter RawError { get; private set; } = Console.Error;

    public static void Install()
    {
        RawOut = Console.Out;
        RawError = Console.Error;
        Console.SetOut(new FilteredWriter(RawOut));
        Console.SetError(new FilteredWriter(RawError));
    }

    /// <summary>Whether what is written to this file shows on a terminal. A pipe or a file gets the results unchanged.</summary>
    public static bool IsTerminal(string path) =>
        path switch
        {
            Files.Standard or "/dev/stdout" or "/dev/fd/1" or "/proc/self/fd/1" => !Console.IsOutputRedirected,
            "/dev/stderr" or "/dev/fd/2" or "/proc/self/fd/2" => !Console.IsErrorRedirected,
            "/dev/console" or "CON" => true,
            _ => path.StartsWith("/dev/tty", StringComparison.Ordinal)
                || path.StartsWith("/dev/pts/", StringComparison.Ordinal),
        };

    /// <summary>Lets line breaks and tabs through, and writes a space for any other control character.</summary>
    private sealed class FilteredWriter(TextWriter inner) : TextWriter
    {
        public override Encoding Encoding => inner.Encoding;

        public override void Write(char value) => Write(value.ToString());

        public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

        public override void Write(string? value) => inner.Write(Filtered(value));

        public override void WriteLine() => inner.WriteLine();

        public override void WriteLine(string? value) => inner.WriteLine(Filtered(value));

        public override void Flush() => inner.Flush();

        private static string Filtered(string? text) =>
            string.Concat((text ?? "").Replace("\r\n", "\n").Select(letter => IsAllowed(letter) ? letter : ' '));

        private static bool IsAllowed(char letter) => letter is '\n' or '\t' || !PlainText.IsObeyedByTerminal(letter);
    }
}
