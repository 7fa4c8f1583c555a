<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-vaxplan">
    <comment>Vaccination campaign scenario</comment>
    <comment xml:lang="fr">Scénario de campagne de vaccination</comment>
    <comment xml:lang="es">Escenario de campaña de vacunación</comment>
    <comment xml:lang="pt">Cenário de campanha de vacinação</comment>
    <sub-class-of type="application/json"/>
    <icon name="vaxgui"/>
    <glob pattern="*.vaxplan"/>
  </mime-type>
</mime-info>
