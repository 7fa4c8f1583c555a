<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-vaxplan">
    <comment>Vaccination campaign scenario</comment>
    <sub-class-of type="application/json"/>
    <icon name="vaxgui"/>
    <glob pattern="*.vaxplan"/>
  </mime-type>
</mime-info>
