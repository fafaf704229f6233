<?xml version="1.0" encoding="UTF-8"?>
<!-- Shows an invoice or a notification, in either layout, as a page to read and print. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output method="html" encoding="UTF-8" doctype-system="about:legacy-compat"/>
  <xsl:decimal-format decimal-separator="," grouping-separator="."/>

  <xsl:variable name="header" select="/Fattura/HeaderFattura"/>
  <xsl:variable name="title">
    <xsl:choose>
      <xsl:when test="/Fattura/DOCUMENT = 'C'">Comunicazione / Notification</xsl:when>
      <xsl:otherwise>Fattura / Invoice <xsl:value-of select="$header/INVOICE_NUMBER"/></xsl:otherwise>
    </xsl:choose>
  </xsl:variable>

  <xsl:template match="/Fattura">
    <html lang="it">
      <head>
        <title><xsl:value-of select="$title"/></title>
        <style>
          body { font: 14px/1.45 system-ui, sans-serif; color: #1c2430; max-width: 62em; margin: 2em auto; padding: 0 1em }
          h1 { font-size: 1.5em; margin: 0 } h2 { font-size: 1em; margin: 1.6em 0 .4em; color: #566173 }
          .parties { display: flex; gap: 3em } .parties div { flex: 1 }
          table { border-collapse: collapse; width: 100% }
          th, td { padding: .3em .6em; border-bottom: 1px solid #dde2e9; text-align: right }
          .words { text-align: left } tfoot { font-weight: bold } small { color: #566173 }
        </style>
      </head>
      <body>
        <h1><xsl:value-of select="$title"/></h1>
        <p>
          <xsl:value-of select="$header/DOCUMENT_OBJECT"/><br/>
          Periodo / Period <xsl:value-of select="concat(substring($header/PERIOD, 1, 2), '/', substring($header/PERIOD, 3))"/>
          · Data / Date
          <xsl:apply-templates mode="day" select="$header/INVOICE_DATE[. != ''] | $header/DOCUMENT_DATE[$header/INVOICE_DATE = '']"/>
          <br/><xsl:value-of select="$header/INVOICE_NOTE1"/>
        </p>
        <div class="parties">
          <xsl:call-template name="party">
            <xsl:with-param name="label" select="'Emittente / From'"/>
            <xsl:with-param name="side" select="'FROM'"/>
          </xsl:call-template>
          <xsl:call-template name="party">
            <xsl:with-param name="label" select="'Destinatario / To'"/>
            <xsl:with-param name="side" select="'TO'"/>
          </xsl:call-template>
        </div>

        <h2>Riepilogo IVA / VAT summary</h2>
        <table>
          <thead><tr><th class="words">Codice</th><th>Aliquota %</th><th>Quantità</th><th>Imponibile</th><th>IVA</th><th>Totale</th></tr></thead>
          <xsl:for-each select="Summary1">
            <tr>
              <td class="words"><xsl:value-of select="TAX_CODE"/></td>
              <td><xsl:value-of select="TAX_RATE"/></td>
              <xsl:call-template name="sums"/>
            </tr>
          </xsl:for-each>
          <xsl:for-each select="$header">
            <tfoot><tr>
              <td class="words" colspan="2"><xsl:value-of select="TAX_INFO"/></td>
              <xsl:call-template name="sums"/>
            </tr></tfoot>
          </xsl:for-each>
        </table>

        <h2>Mercati / Markets</h2>
        <table>
          <thead><tr><th class="words">Mercato</th><th class="words">Codice IVA</th><th>Quantità</th><th>Imponibile</th></tr></thead>
          <xsl:for-each select="Summary2">
            <tr>
              <td class="words"><xsl:value-of select="MARKET"/></td>
              <td class="words"><xsl:value-of select="TAX_CODE"/></td>
              <td><xsl:value-of select="QUANTITY"/></td>
              <xsl:apply-templates mode="money" select="AMOUNT"/>
            </tr>
          </xsl:for-each>
        </table>

        <h2>Dettaglio / Lines</h2>
        <table>
          <thead><tr><th class="words">Data</th><th>Ora</th><th class="words">Mercato</th><th class="words">Unità</th><th class="words">Codice</th><th>Quantità</th><th>Prezzo</th><th>IVA %</th><th>Importo</th></tr></thead>
          <xsl:for-each select="ElencoLinee/Linea">
            <tr>
              <td class="words"><xsl:apply-templates mode="day" select="FLOW_DATE[. != '']"/></td>
              <td><xsl:value-of select="FLOW_HOUR[. != 'none']"/></td>
              <td class="words"><xsl:value-of select="MARKET"/></td>
              <td class="words"><xsl:value-of select="UNIT_CODE"/></td>
              <td class="words"><xsl:value-of select="SUPPLY_CODE"/></td>
              <td><xsl:value-of select="QUANTITY"/></td>
              <td><xsl:value-of select="UNIT_SELLING_PRICE"/></td>
              <td><xsl:value-of select="TAX_CODE"/></td>
              <xsl:apply-templates mode="money" select="LINE_AMOUNT"/>
            </tr>
          </xsl:for-each>
        </table>
        <p><small><xsl:value-of select="$header/INVOICE_DUE_DATE"/><br/><xsl:value-of select="$header/LEGAL_NOTES_FROM"/></small></p>
      </body>
    </html>
  </xsl:template>

  <xsl:template name="party">
    <xsl:param name="label"/>
    <xsl:param name="side"/>
    <xsl:variable name="own" select="$header/*[substring(name(), string-length(name()) - string-length($side)) = concat('_', $side)]"/>
    <div>
      <h2><xsl:value-of select="$label"/></h2>
      <b><xsl:value-of select="$own[starts-with(name(), 'OP_NAME')]"/></b><br/>
      <xsl:value-of select="$own[starts-with(name(), 'STREET')]"/><br/>
      <xsl:value-of select="concat($own[starts-with(name(), 'ZIPCODE')], ' ', $own[starts-with(name(), 'CITY')], ' ', $own[starts-with(name(), 'PROVINCE')], ' ', $own[starts-with(name(), 'COUNTRY')])"/><br/>
      P. IVA / VAT <xsl:value-of select="$own[starts-with(name(), 'TAX_REFERENCE')]"/>
    </div>
  </xsl:template>

  <xsl:template name="sums">
    <td><xsl:value-of select="QUANTITY"/></td>
    <xsl:apply-templates mode="money" select="AMOUNT | TAX_AMOUNT | TOTAL_AMOUNT"/>
  </xsl:template>

  <!-- The cents are copied as text: XSLT would hold them in floating point. -->
  <xsl:template mode="money" match="*">
    <xsl:variable name="text" select="concat(translate(., '.-', ','), ',')"/>
    <td>
      <xsl:if test="starts-with(., '-')">-</xsl:if>
      <xsl:value-of select="format-number(substring-before($text, ','), '#.##0')"/>
      <xsl:value-of select="concat(',', substring(concat(translate(substring-after($text, ','), ',', ''), '00'), 1, 2))"/>
    </td>
  </xsl:template>

  <xsl:template mode="day" match="*">
    <xsl:value-of select="concat(substring(., 7, 2), '/', substring(., 5, 2), '/', substring(., 1, 4))"/>
  </xsl:template>
</xsl:stylesheet>
