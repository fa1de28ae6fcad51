@echo off
rem Double-click to install Gaitcore beside this file and open its dashboard.
rem Any Python 3 will do to begin with: start.py then looks for one that is supported.
cd /d "%~dp0"
set "FIRST_PYTHON=py -3"
%FIRST_PYTHON% -c "import sys" >nul 2>nul || set "FIRST_PYTHON=python"
%FIRST_PYTHON% -c "import sys" >nul 2>nul || goto missing
%FIRST_PYTHON% scripts\start.py %* || pause
exit /b

:missing
echo Gaitcore needs Python 3.11 to 3.14, and found none.
echo Install Python 3.14 from python.org/downloads, as "Windows installer (64-bit)", on an ARM laptop too.
echo Then start Gaitcore again.
pause
exit /b 1
