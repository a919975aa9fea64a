namespace ResearchKit.Files;

internal static class KitVersion
{
    public static string Text { get; } = typeof(Model).Assembly.GetName().Version!.ToString(3);
}
