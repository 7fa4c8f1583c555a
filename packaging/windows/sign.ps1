# Signs one program with WINDOWS_CERTIFICATE (a .pfx file in base64) and WINDOWS_CERTIFICATE_PASSWORD.
param([Parameter(Mandatory)][string]$Path)
$ErrorActionPreference = 'Stop'

$signtool = Get-ChildItem "${env:ProgramFiles(x86)}\Windows Kits\10\bin\*\x64\signtool.exe" |
    Sort-Object FullName | Select-Object -Last 1
$certificate = [IO.Path]::GetTempFileName()
try {
    [IO.File]::WriteAllBytes($certificate, [Convert]::FromBase64String($env:WINDOWS_CERTIFICATE))
    & $signtool.FullName sign /f $certificate /p $env:WINDOWS_CERTIFICATE_PASSWORD /fd SHA256 `
        /tr http://timestamp.digicert.com /td SHA256 $Path
    exit $LASTEXITCODE
} finally {
    Remove-Item $certificate
}
